//? slice $ticks
#include <stdio.h>
int main(void) {
    int ticks = 0, idle = 0;
    for (;;) {
        if (getchar() == 't')            // +
            ticks++;                     // +
        else
            idle++;                      // -
        printf("%d\n", ticks);           // $ticks
    }
}
