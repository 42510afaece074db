// A call through a pointer cannot mean a function that needs more arguments.
//? slice $result
static int result;
static void one(int value) { result = value; }               // +
static void two(int left, int right) { result = right; }     // -
int main(int argc, char **argv) {
    void *table[] = {one, two};
    ((void (*)(int))table[argc])(1);
    return result;                                           // $result
}
