//? a: slice $plain
//? b: slice $wide
//? c: slice $fresh
#include <stdlib.h>
int main(int argc, char **argv) {
    srand48(argc);                       // -a +b -c
    srand(1);                            // -a -b
    srand(2);                            // +a -b -c
    int plain = rand();                  // $plain -b
    long wide = lrand48();               // $wide
    unsigned fresh = arc4random();       // $fresh
    return plain + wide + fresh;
}
