//? slice $seen
#include <stddef.h>
#include <stdint.h>
struct hook { struct hook *next; int spare; };
struct timer { int due; struct hook hook; };
int rearm(struct timer *timer, struct hook *hook, uintptr_t handle) {
    ((struct timer *)((char *)hook - offsetof(struct timer, hook)))->due = 1;  // +
    *(int *)handle = 2;                                                        // +
    int seen = timer->due;                                                     // $seen
    return seen;
}
