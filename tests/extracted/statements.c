// What is left must still be C: an attribute keeps its statement, an else its if, and a pragma goes with its loop.
#include <stdio.h>

int main(int argc, char **argv) {
    int length = argc + 3, other = 0, total = 0, unneeded;
    int row[length];
    switch (argc) {
    case 1:
        other = 2;
        __attribute__((fallthrough));
    default:
        total++;
    }
    if (argc)
        if (other) unneeded = 1;
        else unneeded = 2;
    else
        total = 9;
    if (argv) {
#pragma GCC unroll 2
        for (int i = 0; i < 2; i++)
            unneeded++;
    }
#pragma GCC ivdep
    while (other--)
        unneeded++;
    printf("%d\n", total + (int)sizeof row);
}
