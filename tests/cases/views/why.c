//? why $last $first
static int pass(int n) {
    return n;                            // +
}
int main(int argc, char **argv) {
    int first = argc;                    // $first +
    int stranger = pass(3);              // -
    int last = pass(first) + stranger;   // $last +
    return last;
}
