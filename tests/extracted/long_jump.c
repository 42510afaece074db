// A longjmp needs its setjmp, even where nothing looks at the result.
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

static jmp_buf again;
static volatile int tries;

static void attempt(void) {
    if (tries < 3) {
        tries++;
        longjmp(again, 1);
    }
}

static void report(void) {
    printf("%d\n", tries);
}

int main(void) {
    int unneeded;
    atexit(report);
    setjmp(again);
    attempt();
    unneeded = 4;
    return 0;
}
