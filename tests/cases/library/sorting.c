//? slice $least
#include <stdlib.h>
static int direction;
static int compare(const void *a, const void *b) {
    return direction * (*(const int *)a - *(const int *)b);  // +
}
int main(int argc, char **argv) {
    int values[3] = {3, argc, 1};                            // +
    direction = argc > 1 ? 1 : -1;                           // +
    qsort(values, 3, sizeof *values, compare);               // +
    int least = values[0];                                   // $least
    return least;
}
