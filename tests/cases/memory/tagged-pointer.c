//? slice $seen
#include <stdint.h>
struct slot { uintptr_t bits; };
int main(int argc, char **argv) {
    int cell = 0, other = 0;
    struct slot slot = {(uintptr_t)&cell | 1};
    *(int *)(slot.bits & ~(uintptr_t)1) = argc;  // +
    other = 5;                                   // -
    int seen = cell;                             // $seen
    return seen + other;
}
