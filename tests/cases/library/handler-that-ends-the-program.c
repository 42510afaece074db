//? a: slice $phase
//? b: slice $last
#include <signal.h>
#include <stdlib.h>
static int phase;
static void give_up(int number) {
    int last = phase;                    // $last
    phase = -1;                          // -a
    exit(last);                          // -a
}
int main(int argc, char **argv) {
    signal(SIGTERM, give_up);
    phase = 1;                           // -a +b
    phase = 2;                           // +a +b
    argc = phase;                        // $phase
    phase = 3;                           // -a +b
    return argc;
}
