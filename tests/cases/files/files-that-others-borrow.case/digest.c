#include <stddef.h>
int digest(void) {
#ifndef digest
    return 3;                         // +
#endif
    return 4;
}
