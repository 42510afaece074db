// The second example of `sdg/hubs.rs`.
//? reach $stop
#include <signal.h>

int stop;
void on_signal(int n) { stop = 1; }   // +
int main(void) {
    signal(SIGINT, on_signal);
    stop = 0;           // +
    int seen = stop;    // $stop
    stop = 2;           // -
    return seen;
}
