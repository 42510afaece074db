#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int is_ready;
static long total, late;
static void *add(void *argument) {
    for (int i = 0; i < 200000; i++) {
        pthread_mutex_lock(&lock);
        total++;
        pthread_mutex_unlock(&lock);
    }
    return argument;
}
static void *prepare(void *argument) {
    for (long i = 0; i < 20000000; i++)
        late += i;
    atomic_store(&is_ready, 1);
    return argument;
}
int main(void) {
    pthread_t threads[3];
    int unneeded;
    for (int i = 0; i < 2; i++)
        pthread_create(&threads[i], NULL, add, NULL);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    pthread_create(&threads[2], NULL, prepare, NULL);
    unneeded = 1;
    while (!atomic_load(&is_ready))
        continue;
    printf("%ld\n", total + late);
}
