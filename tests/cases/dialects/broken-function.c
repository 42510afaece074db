/* A function that cannot be parsed may read and write all that it names. */
//? slice $total
static int total, step, apart;

void add(void) {
    int 3 = step;  // +
    total += step;
}

int main(int argc, char **argv) {
    step = argc;  // +
    apart = argc;  // -
    add();  // +
    return total;  // $total
}
