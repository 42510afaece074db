//? slice $seen
#include <stdatomic.h>
static atomic_int hits;
static _Atomic(int *) current;
int main(int argc, char **argv) {
    int cell = 0;
    atomic_fetch_add(&hits, argc);               // +
    atomic_store(&current, &cell);               // +
    *atomic_load(&current) = 3;                  // +
    int seen = atomic_load(&hits) + cell;        // $seen
    return seen;
}
