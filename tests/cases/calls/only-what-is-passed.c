//? slice $left
static void clear(int *cell) {
    *cell = 0;                           // +
}
static void clear_either(int *one, int *other, int which) {
    clear(which ? one : other);
}
int main(int argc, char **argv) {
    int left = 1, spare = 2, right = 3, extra = 4;
    clear_either(&left, &spare, argc);   // +
    clear_either(&right, &extra, argc);  // -
    return left;                         // $left
}
