//? slice $colour
#include <stdlib.h>
struct header { char colour; };
struct list { char colour; long length; };
struct text { char colour; long hash; };
union any { struct header header; struct list list; struct text text; };
static void paint(struct header *h, int colour) {
    h->colour = colour;                                  // +
}
int main(int argc, char **argv) {
    struct list *l = malloc(sizeof *l);
    struct header *h = &((union any *)l)->header;
    paint(h, argc);                                      // +
    ((union any *)h)->list.length = 2;                   // -
    char colour = ((union any *)h)->list.colour;         // $colour
    return colour;
}
