//? slice $seen
#include <stdlib.h>
#include <string.h>
struct row { int cost; };
struct plan { int count; struct row rows[]; };
struct scratch { long spent; int depth; };
int main(int argc, char **argv) {
    size_t size = sizeof(struct plan) + argc * sizeof(struct row);
    struct plan *p = malloc(size + sizeof(struct scratch));
    struct scratch *s = (struct scratch *)((char *)p + size);
    memset(&p->rows[0], 0, argc * sizeof(struct row) + sizeof *s);  // +
    int seen = s->depth;                                            // $seen
    return seen;
}
