//? slice $seen
#include <stdlib.h>
int main(int argc, char **argv) {
    int *values = malloc(4 * sizeof *values);
    values[0] = argc;                            // +
    int *more = realloc(values, 64 * sizeof *more);
    int seen = more[0];                          // $seen
    return seen;
}
