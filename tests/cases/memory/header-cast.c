//? slice $kind
#include <stdlib.h>
struct header { int kind; };
struct circle { int kind; int radius; };
static void mark(struct header *h, int kind) {
    h->kind = kind;                      // +
}
int main(int argc, char **argv) {
    struct circle *c = malloc(sizeof *c);
    c->radius = 3;                       // -
    mark((struct header *)c, argc);      // +
    int kind = c->kind;                  // $kind
    return kind + c->radius;
}
