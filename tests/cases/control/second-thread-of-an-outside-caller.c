// There is no main. While one thread of the caller's waits in the library, another can enter it.
//? a: reach $reason
//? b: reach $steps
#include <pthread.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static int reason, steps;
void cancel(int why) {
    reason = why;                     // +a
    steps = -1;                       // -b
    pthread_cond_signal(&changed);
}
int run(void) {
    reason = 0;
    pthread_cond_wait(&changed, &lock);
    return reason;                    // $reason
}
int count(void) {
    steps = 1;                        // +b
    return steps;                     // $steps
}
