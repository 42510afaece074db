//? slice $seen
struct settings { void (*adjust)(int *); };
static struct settings current;
struct settings *settings(void) {
    return &current;
}
int measure(void) {
    int size = 0;
    if (current.adjust)
        current.adjust(&size);           // +
    int seen = size;                     // $seen
    return seen;
}
