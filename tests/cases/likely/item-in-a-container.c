// A library that is handed a struct of the program's own does not know its members. It is likely to write one only
// where it is told the size, or given a place to fill.
//? l: reach $_ --likely
//? w: reach $_
#include <containers/missing.h>
struct window { int number; void (*on_close)(struct window *, int); };
static List *windows;
int renumber(struct window *window, struct window **selected, int size) {
    window->number = 1;                        // +l +w
    windows = list_append(windows, window);    // -l +w
    window->on_close(window, 0);               // -l +w
    store_read("window", window, size);        // +l +w
    store_fetch(sizeof *window, window);       // +l +w
    queue_take(&selected[0][1]);               // +l +w
    return window->number;                     // $_
}
