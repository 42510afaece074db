#include <stdio.h>
#define FIELD(name) field_##name
#define TRACED(statement) statement
#define BOTH(first, second) first; second
#define BUMP(name) name++;
static char field_c(void) { return 0; }
int main(void) {
    int field_a = sizeof FIELD(c)(), field_b = 2, unneeded;
    FIELD(a) += 10;
    FIELD(b) += 20;
    TRACED(unneeded = 5);
    TRACED(unneeded = 6;)
    BOTH(field_b++, field_a++);
    BUMP(unneeded)
    if (field_a) TRACED(unneeded = 7); else field_a = 0;
    printf("%d\n", field_a);
}
