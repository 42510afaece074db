#include <stddef.h>
int match(void) {
    return 2;                         // +
}
