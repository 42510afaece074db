// Constructors, handlers, tables of functions and computed gotos all run as they did.
#include <signal.h>
#include <stdio.h>

static int value, unneeded;

__attribute__((constructor)) static void start(void) { value = 7; }
static void twice(void) { value *= 2; }
static void idle(void) { unneeded = 2; }
static void handle(int number) { value += 5; }
static void (*const steps[])(void) = {twice, idle};

int main(int argc, char **argv) {
    static void *const targets[] = {&&increase, &&done};
    signal(SIGINT, handle);
    for (int i = 0; i < 2; i++)
        steps[i]();
    raise(SIGINT);
    goto *targets[argc];
increase:
    value++;
done:
    printf("%d\n", value);
}
