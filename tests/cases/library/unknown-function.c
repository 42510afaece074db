//? slice $seen
struct request { int *status; void (*done)(void); };
void submit(struct request *);
static int finished;
static void on_done(void) {
    finished = 1;                        // +
}
int main(int argc, char **argv) {
    int status = 0, private = 0;
    struct request r = {&status, on_done};
    private = argc;                      // -
    submit(&r);                          // +
    int seen = status + finished;        // $seen
    return seen + private;
}
