// A pointer beside a callback is only passed on to that callback.
//? reach $_ --likely
struct tally { int count; };
void every_second(void (*callback)(void *), void *data);
static void bump(void *data) {
    ((struct tally *)data)->count++;  // +
}
int main(void) {
    struct tally tally;
    tally.count = 0;                  // +
    every_second(bump, &tally);       // -
    return tally.count;               // $_
}
