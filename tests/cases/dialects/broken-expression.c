/* An expression that cannot be parsed may write what it names, and the function around it is kept. */
//? slice $total
int main(int argc, char **argv) {
    int total = 0;  // +
    int step = argc;  // +
    int apart = 2;  // -
    total = total + * / step;  // +
    return total;  // $total
}
