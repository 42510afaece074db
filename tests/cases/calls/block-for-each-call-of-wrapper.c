//? slice $seen
#include <stdlib.h>
static void *must_allocate(size_t size) {
    void *block = malloc(size);
    return block;
}
int main(int argc, char **argv) {
    int *first = must_allocate(sizeof *first);
    int *second = must_allocate(sizeof *second);
    *first = argc;                       // +
    *second = 2;                         // -
    int seen = *first;                   // $seen
    return seen;
}
