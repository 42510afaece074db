//? w: chop $from $to
//? l: chop $from $to --local
static int keep(int n) {
    return n;                            // +w -l
}
static int decoy(int n) {
    return n;                            // -w -l
}
static int produce(void) {
    int from = 1;                        // $from +w +l
    return from;                         // +w +l
}
static int consume(int n, int other) {
    int to = n + other;                  // $to +w +l
    return to;                           // -w -l
}
int main(void) {
    int made = produce();                // +w +l
    decoy(made);                         // -w -l
    int other = decoy(2);                // -w -l
    return consume(keep(made), other);   // +w +l
}
