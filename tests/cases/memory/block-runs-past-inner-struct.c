//? slice $seen
#include <stdlib.h>
#include <string.h>
struct base { int kind, flags; };
struct widget { struct base base; int size; };
static void *make(size_t size) {
    struct base *b = calloc(1, size);    // +
    b->kind = 1;
    return b;
}
static void wipe(struct base *b, size_t size) {
    memset(b, 0, size);                  // +
}
int main(int argc, char **argv) {
    struct widget *w = make(sizeof *w);
    if (argc > 1)
        wipe(&w->base, sizeof *w);       // +
    int seen = w->size;                  // $seen
    return seen;
}
