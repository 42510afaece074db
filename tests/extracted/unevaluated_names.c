// A function that is only named under sizeof, typeof or _Generic must still be declared.
#include <stdio.h>

#define WEIGH(value) _Generic(value, char: light, double: heavy)(1)

static long wide(void) { return 1; }
static char narrow(void) { return 1; }
static int light(int weight) { return weight; }
static int heavy(double weight) { return 2 * weight; }
static int unneeded(void) { return 0; }
typedef __typeof__(narrow()) small;

int main(void) {
    small value = 1;
    unneeded();
    printf("%d\n", (int)(sizeof wide() + sizeof value) + WEIGH(value));
}
