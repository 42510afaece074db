//? slice $ticks
#include <signal.h>
#include <unistd.h>
static volatile int ticks;
static void tick(int number) {
    ticks++;                             // +
}
int main(int argc, char **argv) {
    struct sigaction action = {.sa_handler = tick};
    sigset_t blocked;
    sigaction(SIGALRM, &action, 0);      // +
    sigfillset(&blocked);                // +
    sigprocmask(SIG_BLOCK, &blocked, 0);  // +
    alarm(argc);                         // +
    getpid();                            // -
    return ticks;                        // $ticks
}
