//? slice $next
#include <stdlib.h>
struct link { struct link *next; };
struct job { struct job *next; int cost; };
static void chain(void *first, void *second) {
    struct link *l = first;
    l->next = second;                    // +
}
int main(void) {
    struct job *a = malloc(sizeof *a), *b = malloc(sizeof *b);
    chain(a, b);                         // +
    struct job *next = a->next;          // $next
    return next == b;
}
