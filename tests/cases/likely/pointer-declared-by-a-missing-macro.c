// Without its header, `owned(Job) job` still declares a local, which is traced to the struct that it is given.
//? reach $status --likely
#include <missing/owned.h>
typedef struct { int status, tries; } Job;
static Job *new_job(void) {
    Job *job = allocate(sizeof(Job));
    job->status = -1;   // +
    job->tries = 0;     // -
    return job;
}
int main(void) {
    owned(Job) job = new_job();
    return job->status;   // $status
}
