#include <windows.h>
int open_window(void) {
    return 1;                            // -
}
