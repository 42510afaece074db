// A library function that a call is only assumed to reach writes nothing, even where writes have lost their order.
//? reach $_ --likely
#include <signal.h>
#include <string.h>
struct pump { int rate; };
typedef void *action(struct pump *, int, size_t);
static struct pump pump;
static void *idle(struct pump *own, int level, size_t count) { return own; }
static void on_alarm(int number) { pump.rate = 1; }        // +
int main(int argc, char **argv) {
    union { long number; action *function; } hidden = {(long)memset};
    action *chosen = idle;
    memcpy(&chosen, &hidden, argc);
    signal(SIGALRM, on_alarm);
    chosen(&pump, 0, argc);                                // -
    return pump.rate;                                      // $_
}
