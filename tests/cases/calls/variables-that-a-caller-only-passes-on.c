// A function that touches neither of two variables itself keeps them apart if its callee does.
//? slice $left
static int left, right;
static void set(int first, int second) {
    left = first;             // +
    right = second;           // -
}
static void relay(int first, int second) { set(first, second); }
int main(int argc, char **argv) {
    int wanted = argc;        // +
    int other = argc + 1;     // -
    relay(wanted, other);
    return left;              // $left
}
