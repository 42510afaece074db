//? a: reach $level
//? b: reach $cell
//? c: slice $status
//? d: reach $swapped
int level_of(void);
int main(int argc, char **argv) {
    int cell = 0, status, swapped = 1;                        // -d
    asm volatile("csrw mstatus, %0" : : "r"(argc));           // -a -b +c
    asm("bswap %0" : "=r"(swapped) : "0"(argc));              // -a -b -c +d
    asm volatile("csrr %0, mstatus" : "=r"(status));          // -a -b +c
    argc = status;                                            // $status
    asm volatile("movl $1, (%0)" : : "r"(&cell));             // -a +b
    asm volatile("incl level(%rip)");                         // +a -b
    asm volatile("" : : : "memory");                          // +a
    argc += swapped;                                          // $swapped
    return argc + cell + level_of();                          // $cell
}
