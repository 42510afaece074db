// A few variables that start as zero are likely sources of a member behind a pointer. A crowd of them is not.
//? few: reach $_ --likely
//? many: reach $_#2 --likely
//? named: reach $_#3 --likely
struct clock { int ticks; };
struct timer { int due; };
static struct clock wall, steady;                           // +few
static struct timer a, b, c, d, e, f, g, h, i;              // -many +named
static struct timer set = { 5 };                            // +many
static int ticks_of(struct clock *clock) { return clock->ticks; }  // $_
static int due_of(struct timer *timer) { return timer->due; }      // $_#2
int main(int argc, char **argv) {
    struct timer *timers[] = { &a, &b, &c, &d, &e, &f, &g, &h, &i, &set };
    int sum = ticks_of(argc ? &wall : &steady) + due_of(timers[argc]);
    return sum + a.due;                                     // $_#3
}
