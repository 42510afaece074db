// A macro's name means the value that it stands for, and not the pointer that leads there.
//? a: reach $errno
//? b: slice $depth
#include <errno.h>
struct frame { int level; };
static struct frame top, *current = &top;
#define depth (current->level)
int main(void) {
    errno = 7;                        // +a
    int error = errno;                // $errno
    top.level = 2;                    // +b
    return error + depth;             // $depth
}
