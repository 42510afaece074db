// Unknown code was given `work`, which may run whenever an atomic flag is looked at.
//? a: reach $early
//? b: reach $late
#include <stdatomic.h>
void spawn(void (*)(void));
static atomic_int done;
static int flag, early, late;
static void work(void) {
    early = 7;                        // +a
    late = 8;                         // +b
    done = 1;
    __atomic_store_n(&flag, 1, __ATOMIC_RELEASE);
}
int main(void) {
    spawn(work);
    early = 0;
    while (!done) {}
    int sum = early;                  // $early
    late = 0;
    while (!__atomic_load_n(&flag, __ATOMIC_ACQUIRE)) {}
    return sum + late;                // $late
}
