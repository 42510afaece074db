//? slice $seen
#include <setjmp.h>
static jmp_buf rescue;
static int stage;
static void work(int bad) {
    stage = 1;                           // +
    if (bad)                             // +
        longjmp(rescue, 1);              // +
    stage = 2;
}
int main(int argc, char **argv) {
    if (setjmp(rescue)) {                // +
        int seen = stage;                // $seen
        return seen;
    }
    work(argc > 1);                      // +
    return 0;
}
