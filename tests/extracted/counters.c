#include <stdio.h>
#define TICKET __COUNTER__
static int never_called(void) { return TICKET; }
int main(int argc, char **argv) {
    int spare = TICKET, unneeded;
    if (argc > 5) {
        unneeded = 1;
        spare += TICKET;
    }
    printf("%d\n", TICKET);
}
