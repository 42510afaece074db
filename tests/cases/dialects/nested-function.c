/* A nested function is not read, so it may do anything to the variables that it names, and no other of that name
   is taken for it. */
//? slice $total
static int calls;
static void add(int times) { calls += times; }  // -

int main(int argc, char **argv) {
    int total = 0;  // +
    int step = 1;
    int apart = 2;  // -
    void add(int times) { total += step * times; }  // +
    step = argc;  // +
    add(3);  // +
    return total;  // $total
}
