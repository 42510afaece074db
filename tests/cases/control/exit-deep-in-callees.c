//? slice $result
#include <stdlib.h>
static void fail(void) {
    abort();                             // +
}
static void require(int holds) {
    if (!holds)                          // +
        fail();                          // +
}
static void note(int value) {
    static int last;
    last = value;                        // -
}
int main(int argc, char **argv) {
    require(argc > 1);                   // +
    note(argc);                          // -
    int result = 3;                      // $result
    require(argc > 5);                   // -
    return result;
}
