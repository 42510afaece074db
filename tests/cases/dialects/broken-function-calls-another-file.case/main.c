/* A function that cannot be parsed may call one that nothing here declares. */
//? slice $total
extern int total;

void run(void) {
    int 3;
    bump();
}

int main(void) {
    run();  // +
    return total;  // $total
}
