//? slice $steps
static int steps, visits;
static void pong(int n);
static void ping(int n) {
    visits++;                            // -
    if (n > 0)                           // +
        pong(n - 1);                     // +
}
static void pong(int n) {
    steps += n;                          // +
    ping(n);                             // +
}
int main(int argc, char **argv) {
    ping(argc);                          // +
    return steps;                        // $steps
}
