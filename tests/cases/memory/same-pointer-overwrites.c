// A store hides an earlier one through the same pointer, unless that pointer has changed.
//? kept: reach $_
#include <stdlib.h>
struct lamp { int lit; struct lamp *next; };
int main(void) {
    struct lamp *lamp = malloc(sizeof *lamp);
    lamp->next = lamp;
    lamp->lit = 1;                // -kept
    lamp->lit = 2;                // +kept
    lamp->next->lit = 3;          // +kept
    return lamp->lit;             // $_
}
