/* `size * factor` is a product here, and `(size) - offset` a difference. */
//? slice $result
typedef int size;

static int scale(int size, int factor, int offset) {
    int doubled = 0;
    size * (doubled = factor);  // +:doubled
    return (size) - offset + doubled;  // +:size
}

int main(int argc, char **argv) {
    size width = argc;  // +
    int result = scale(width, 2, 3);  // +:width
    return result;  // $result
}
