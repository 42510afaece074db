// The example that opens `query/engine/walk/mod.rs`.
//? slice $b
int twice(int n) { return 2 * n; }   // +
int run(int x, int y) {
    int a = twice(x);   // -
    int b = twice(y);   // +
    return b;           // $b
}
int main(int argc, char **argv) {
    int first = argc + 1;    // -
    int second = argc + 2;   // +
    return run(first, second);
}
