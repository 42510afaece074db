/* Code older than `uintptr_t` aligns a pointer by its distance from the null pointer. */
//? slice $cells
int main(int argc, char **argv) {
    char cells[16], apart[16];
    long number = (cells - (char *)0 + 7) & ~7;  // +
    char *aligned = (char *)0 + number;  // +
    *aligned = argc;  // +
    *apart = argc;  // -
    return cells[8];  // $cells
}
