//? slice $seen
#include <stdarg.h>
static void store_all(int value, va_list cells) {
    for (int *cell; (cell = va_arg(cells, int *));)
        *cell = value;                   // +
}
static void store(int value, ...) {
    va_list cells, copy;
    va_start(cells, value);
    va_copy(copy, cells);
    store_all(value, copy);              // +
    va_end(cells);
}
int main(int argc, char **argv) {
    int a = 0, b = 0;
    store(argc, &a, &b, (int *)0);       // +
    int seen = b;                        // $seen
    return seen;
}
