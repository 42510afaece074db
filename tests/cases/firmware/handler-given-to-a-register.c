// An interrupt controller calls the function whose address it is given.
//? slice $seen
//? l: slice $seen --likely
#define VECTOR_SLOT (*(volatile unsigned long *)0xFFFFF100)
static volatile int ticks;
static void on_tick(void) {
    ticks++;           // + +l
}
int main(void) {
    VECTOR_SLOT = (unsigned long)on_tick;
    ticks = 0;
    int seen = ticks;  // + +l
    return seen;       // $seen
}
