// The last statement of a statement expression gives its value, with or without a node.
#include <stdio.h>

int main(void) {
    int unneeded = 0, steps = 0;
    int three = ({
        unneeded++;
        steps++;
        3; /* the value */
    });
    printf("%d\n", three + steps);
}
