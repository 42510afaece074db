//? w: ripple $value
//? a: ripple $value --ascend-only
//? d: ripple $value --descend-only
//? l: ripple $value --local
static int double_it(int n) {
    return 2 * n;                        // +w -a +d -l
}
static int middle(void) {
    int value = 4;                       // $value
    return double_it(value);             // +w +a +d +l
}
int main(void) {
    int result = middle();               // +w +a -d -l
    return double_it(1);                 // -w -a -d -l
}
