//? slice $seen
#include <setjmp.h>
#include <signal.h>
#include <unistd.h>
static sigjmp_buf timeout;
static volatile int stage;
static void expire(int number) {
    siglongjmp(timeout, 1);              // +
}
int main(void) {
    volatile int tries = 0;
    signal(SIGALRM, expire);
    if (sigsetjmp(timeout, 1)) {
        int seen = stage + tries;        // $seen
        return seen;
    }
    alarm(1);
    stage = 1;                           // +
    tries = 1;                           // +
    pause();
    stage = tries = 0;
    return 0;
}
