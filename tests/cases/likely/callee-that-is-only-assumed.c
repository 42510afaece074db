// A library function that a call is only assumed to reach writes nothing, even where writes have lost their order.
//? reach $_ --likely
//? w: reach $_
#include <signal.h>
#include <stdlib.h>
#include <string.h>
typedef void action(unsigned);
static int drawn;
static void idle(unsigned seed) {}
static void on_alarm(int number) { drawn = rand(); }       // $_
int main(int argc, char **argv) {
    union { long number; action *function; } hidden = {(long)srand};
    action *chosen = idle;
    memcpy(&chosen, &hidden, argc);
    signal(SIGALRM, on_alarm);
    srand(1);                                              // + +w
    chosen(argc);                                          // - +w
    return drawn;
}
