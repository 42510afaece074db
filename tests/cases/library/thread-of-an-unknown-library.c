//? slice $seen
#include <unistd.h>
void start_task(void (*task)(void));
static volatile int finished;
static void task(void) {
    finished = 1;                        // +
}
int main(void) {
    start_task(task);
    finished = 0;
    sleep(1);
    int seen = finished;                 // $seen
    return seen;
}
