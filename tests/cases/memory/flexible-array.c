//? slice $first
#include <stdlib.h>
#include <string.h>
struct text { int length; char bytes[]; };
int main(int argc, char **argv) {
    struct text *t = malloc(sizeof *t + 16);
    t->length = 3;                       // -
    strcpy(t->bytes, argv[0]);           // +
    ((char *)(t + 1))[0] = 'x';          // +
    char first = t->bytes[0];            // $first
    return first + t->length;
}
