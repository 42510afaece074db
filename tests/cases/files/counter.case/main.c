//? slice $hits
//? r: ripple $_
#include "counter.h"

int main(int argc, char **argv) {
    struct counter counter = {0, 0};
    count(&counter, argc > 1);        // +
    int misses = counter.misses;      // - +r
    int hits = counter.hits;          // +
    return hits;                      // $hits -r
}
