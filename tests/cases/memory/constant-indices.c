// Elements at different constant indices are apart, and one at a computed index may be any.
//? slice $low
int main(int argc, char **argv) {
    int range[2];
    range[0] = 1;         // -
    range[0] = 2;         // +
    range[1] = 3;         // -
    range[argc] = 4;      // +
    int low = range[0];
    return low;           // $low
}
