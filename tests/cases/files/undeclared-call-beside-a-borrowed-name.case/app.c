// The prototypes are generated, and missing. Only another program's file defines `quiet`, and both files use it.
//? slice $state
#include "prototypes.h"
extern int quiet;
int main(void) {
    int state = quiet + finish();
    return state;                     // $state
}
