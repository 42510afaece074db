//? n: slice $c --depth 1
//? d: slice $c --data-only
int main(int argc, char **argv) {
    int row[2] = {0};
    int index = argc & 1;                // -n -d
    int a = 5;                           // -n +d
    if (argc > 2)                        // -n -d
        row[index] = a;                  // +n +d
    int c = row[0];                      // $c +n +d
    return c;
}
