static int twice(int n) {
    return 2 * n;  // + -l -w
}
static void *pick(void) {
    return twice;  // + -l
}
int scale(int) __attribute__((ifunc("pick")));
int shift(int n) {
    return n << 1;  // - +l -w
}
int negate(int n) {
    return -n;  // - -l +w
}
