// A choice between a struct's pointer and a `void *` is a `void *`, which GNU C moves by bytes. A null pointer is neither.
//? reach $pair.second
#include <stddef.h>
struct pair { int first, second; };
int main(int argc, char **argv) {
    struct pair pair;
    void *raw = &pair;
    pair.second = 0;                                  // -
    *(int *)((argc ? &pair : raw) + 4) = argc;        // +
    (argv ? &pair : NULL)->first = 2;                 // -
    return pair.second;                               // $pair.second
}
