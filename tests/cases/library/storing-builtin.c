//? reach $number
int main(int argc, char **argv) {
    unsigned number = 0;
    __builtin_ia32_rdrand32_step(&number);  // +
    __builtin_nontemporal_load(&number);    // -
    return number;                          // $number
}
