/* The included file is no unit of its own, so its variable exists once. */
//? slice $depth
#include "Parts\Stack.c"

int main(void) {
    push();  // +
    return depth;  // $depth
}
