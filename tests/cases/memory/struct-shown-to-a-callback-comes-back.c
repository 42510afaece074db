// There is no main. The callback is the outside caller's, and can pass on what it is shown.
//? a: slice $status
//? b: reach $tries
struct job { int status; int owner; };
void job_fail(struct job *job, int code) {
    job->status = code;               // +a
}
void job_give(struct job *job, int owner) {
    job->owner = owner;               // -b
}
void raise_to(int *count, int least) {
    *count = least;                   // +b
}
int run(void (*step)(struct job *)) {
    struct job job = { 0, 0 };
    step(&job);
    int status = job.status;
    return status;                    // $status
}
int retry(void (*attempt)(int *)) {
    int tries = 0;
    attempt(&tries);
    return tries;                     // $tries
}
