//? slice $total
int main(int argc, char **argv) {
    int total = 0, step = 1;
    if (argc > 3)                        // +
        goto inside;                     // +
    while (total < 50) {                 // +
        step = 2;                        // +
    inside:                              // +
        total += step;                   // +
    }
    return total;                        // $total
}
