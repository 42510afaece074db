// The library hands back what the program has put there. Only the call that is told a size makes the struct.
//? reach $rate --likely
#include "script.h"
struct limit { int rate; };
void create(vm *machine) {
    struct limit *made = vm_new(machine, sizeof *made);   // +
    made->rate = 1;                                       // +
}
int exists(vm *machine) {
    struct limit *limit = vm_userdata(machine, 1);        // -
    return limit != 0;
}
int rate_of(struct limit *limit) {
    return limit->rate;                                   // $rate
}
