//? slice $seen
static int opened;
static void open_it(void) {
    opened = 1;                          // +
}
static void unlisted(void) {
    opened = 2;                          // -
}
const struct driver { void (*open)(void); } driver = {open_it};
int is_open(void) {
    int seen = opened;                   // $seen
    return seen;
}
