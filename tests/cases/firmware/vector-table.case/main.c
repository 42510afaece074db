//? slice $delay
int clock_rate, step;
static volatile int presses;
void on_button(void) {
    presses++;                                // +
}
int main(void) {
    step = 1;                                 // -
    step = 2;                                 // +
    int delay = presses * clock_rate * step;  // +
    return delay;                             // $delay
}
