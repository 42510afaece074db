// The stream calls `count` with what was written to it.
//? slice $total
#define _GNU_SOURCE
#include <stdio.h>
static size_t total;
static ssize_t count(void *cookie, const char *text, size_t size) {
    total += text[0] ? size : 0;      // +
    return size;
}
int main(void) {
    FILE *stream = fopencookie(0, "w", (cookie_io_functions_t){ .write = count });
    total = 0;
    fputs("seven", stream);           // +
    fclose(stream);
    return total;                     // $total
}
