#include <stdio.h>
int main(void) {
    int spare = (enum { FIRST = 4 })0, unneeded;
    spare = sizeof(union both { char small; long large; });
    {
        unneeded = sizeof(struct inner { int only; });
    }
    printf("%d\n", FIRST + (int)sizeof(union both));
}
