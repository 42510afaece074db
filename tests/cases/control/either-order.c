//? slice $sum
static int shared;
static int bump(void) {
    shared = 5;                          // +
    return 0;
}
int main(int argc, char **argv) {
    shared = argc;                       // +
    int sum = shared + bump();           // $sum
    return sum;
}
