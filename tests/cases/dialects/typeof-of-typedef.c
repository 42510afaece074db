//? slice $left
typedef struct { int left, right; } pair;

int main(int argc, char **argv) {
    typeof(pair) value;
    __auto_type pointer = __extension__ (typeof(pair *)) &value;  // +
    pointer->left = argc;  // +
    pointer->right = 2;  // -
    return value.left;  // $left
}
