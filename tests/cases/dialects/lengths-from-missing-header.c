/* Without braces and without the array's length, an item may belong to any member. */
//? slice $last
#include "absent.h"

int main(int argc, char **argv) {
    int first = 1;
    int second = argc;  // +
    struct { int cells[COUNT]; int last; } row = {first, second};
    return row.last;  // $last
}
