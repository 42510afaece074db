// A callback may run while a loop waits on a volatile member.
//? slice $outcome
struct request { volatile int status; };
void submit(void (*done)(void));
static struct request request;
static void finish(void) {
    request.status = 200;           // +
}
int main(void) {
    submit(finish);
    request.status = 0;
    for (;;)
        if (request.status) break;
    int outcome = request.status;   // +
    return outcome;                 // $outcome
}
