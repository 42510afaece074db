// Text that a macro writes stays, and so does a function that defines a type.
#include <stdio.h>

#define DEFINE(name) int name(void)
#define REPEAT(i, times) for (i = 0; i < times; i++)
#define SET(target, value) target = value;

struct point { int x; } origin(void) { struct point made = {0}; return made; }
enum side { LEFT, RIGHT } first(void) { return LEFT; }
DEFINE(one) { return 1; }
int old(value, name) int value; char *name; { return value; }

int main(void) {
    int i, total = 0, other, unneeded = 0;
    struct point point = {RIGHT};
    REPEAT(i, 3) total++;
    REPEAT(i, 4) { unneeded++; }
    SET(other, 2) SET(total, total + 1)
    printf("%d\n", point.x + total + old(1, 0));
}
