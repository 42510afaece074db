#include <stdio.h>
#define UNROLLED _Pragma("GCC unroll 2")
int main(int argc, char **argv) {
    int sum = argc;
    _Complex double unneeded;
    UNROLLED for (int i = 0; i < 4; i++)
        __imag__ unneeded += i;
#ifdef __GNUC__
#pragma GCC ivdep
#endif
    for (int i = 0; i < 4; i++)
        unneeded += i;
    if (argc) {
        sum++;
        __real__ unneeded = 1;
        __extension__ unneeded++;
    }
    if (argc > 5) {
        _Pragma("pack(1)");
    }
    struct { char tag; int value; } packed;
    printf("%d\n", sum + (int)sizeof packed);
}
