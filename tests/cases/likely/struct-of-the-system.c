// A library whose header is missing knows the structs of the system.
//? reach $_ --likely
#include <clocks/missing.h>
#include <time.h>
long seconds(struct timespec *now) {
    clock_read(now);      // +
    return now->tv_sec;   // $_
}
