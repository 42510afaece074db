#include "counter.h"

void count(struct counter *counter, int is_hit) {
    if (is_hit)             // + -r
        counter->hits++;    // + -r
    else
        counter->misses++;  // $_ - +r
}
