//? a: reach $fired
//? b: reach $limit
#include <event2/not-installed.h>
struct watch { int fired; struct event event; int limit; };
static struct watch first, second;
static void on_first(int fd, short what, void *data) {
    ((struct watch *)data)->fired = 1;         // +a
}
static void on_second(int fd, short what, void *data) {
    ((struct watch *)data)->fired = 2;         // -a
}
int main(int argc, char **argv) {
    event_init();
    first.limit = argc;                        // +b
    event_set(&first.event, 0, 2, on_first, &first);  // -a -b
    evtimer_set(&second.event, on_second, &second);
    event_add(&first.event, 0);                // -a -b
    event_dispatch();                          // -b
    argc = first.fired;                        // $fired
    return argc + first.limit;                 // $limit
}
