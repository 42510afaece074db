//? output: slice $sum
//? jump: slice $taken
//? microsoft: slice $copy
int main(int argc, char **argv) {
    int left = argc;  // +output
    int sum, copy, taken = 0;
    __asm__ volatile("lea 1(%[in]), %0" : "=r"(sum) : [in] "r"(left));  // +output
    int right = sum;  // $sum +microsoft
    __asm { mov eax, right  // +microsoft
            mov copy, eax }
    int flag = copy;  // $copy +jump
    asm goto("test %0, %0; jz %l1" : : "r"(flag) : : out);  // +jump
    taken = 1;  // +jump
out:
    return taken;  // $taken
}
