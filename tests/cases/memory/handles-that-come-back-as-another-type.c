// There is no main. What is returned as a base or as an integer is passed back as the struct that it is.
//? a: reach $radius
//? b: reach $limit
#include <stdint.h>
#include <stdlib.h>
struct shape { int kind; };
struct circle { struct shape base; int radius; };
struct session { int limit; };
struct shape *circle_new(int size) {
    struct circle *made = malloc(sizeof *made);
    made->radius = size;                          // +a
    return &made->base;
}
int circle_radius(struct circle *circle) {
    return circle->radius;                        // $radius
}
uintptr_t session_new(int most) {
    struct session *made = malloc(sizeof *made);
    made->limit = most;                           // +b
    return (uintptr_t)made;
}
int session_limit(uintptr_t handle) {
    return ((struct session *)handle)->limit;     // $limit
}
