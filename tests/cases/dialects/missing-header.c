/* Types, annotations and macros from a header that is not there cost no dependence. */
//? slice $sum
//? member: slice $length
#include "absent.h"
#error this platform is not supported

EXPORT status_t CALLBACK add_up(IN list_t *list, count_t limit) NOTHROW {
    item_t *item;
    count_t sum = 0;  // +
    int apart = 1;  // -
    FOR_EACH(item, list) {  // +
        sum += (count_t) item->weight;  // +
    }
    CLAMP(sum, limit);  // +
    return sum;  // $sum
}

int measure(int argc) {
    buffer_t buffer;
    buffer.length = argc;  // +member
    buffer.data = 0;
    return buffer.length;  // $length
}
