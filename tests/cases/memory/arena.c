//? slice $seen
#include <string.h>
struct node { int value; int *cell; };
static char arena[4096];
static unsigned used;
static void *take(unsigned size) {
    void *block = arena + used;
    used += size;
    return block;
}
int main(int argc, char **argv) {
    int cell = 0;
    memset(arena, 0, sizeof arena);      // +
    struct node *n = take(sizeof *n);
    n->cell = &cell;                     // +
    *n->cell = argc;                     // +
    int seen = cell + n->value;          // $seen
    return seen;
}
