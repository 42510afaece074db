//? a: slice $progress
//? b: slice $stopped
//? c: slice $code
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
static volatile int stop, status;
static void *work(void *cell) {
    *(int *)cell = 1;                    // +a
    return 0;
}
static void on_signal(int number) {
    stop = number;                       // +b
}
static void at_end(void) {
    int code = status;                   // $code
}
int main(void) {
    int done = 0;
    pthread_t worker;
    signal(SIGINT, on_signal);
    atexit(at_end);
    pthread_create(&worker, 0, work, &done);
    done = 0;
    stop = 0;
    int progress = done;                 // $progress
    int stopped = stop;                  // $stopped
    status = 3;                          // +c
}
