//? slice $seen
typedef void (*handler)(int event, void *data);
static int last;
static void remember(int event) {
    last = event;                        // +
}
int main(int argc, char **argv) {
    handler h = (handler)remember;
    h(argc, argv);                       // +
    int seen = last;                     // $seen
    return seen;
}
