//? slice $seen
#include <stdlib.h>
struct spare { struct spare *next; };
struct order { long id; int *count; };
static struct spare *spares;
static void give_back(void *block) {
    struct spare *s = block;
    s->next = spares;
    spares = s;
}
static void *obtain(size_t size) {
    void *block = spares;
    if (!block)
        return malloc(size);
    spares = spares->next;
    return block;
}
int main(int argc, char **argv) {
    int count = 0;
    give_back(obtain(sizeof(struct order)));
    struct order *o = obtain(sizeof *o);
    o->count = &count;                   // +
    *o->count = argc;                    // +
    int seen = count;                    // $seen
    return seen;
}
