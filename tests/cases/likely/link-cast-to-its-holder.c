// A cast from a list's link to the struct that holds it does not lay one over the other.
//? reach $_ --likely
#include <stddef.h>
struct link { struct link *next; };
struct job { int state; struct link link; };
int first_state(struct link *head, struct job *added) {
    added->state = 1;                // +
    head->next = &added->link;       // -
    struct job *job = (struct job *)head->next;
    job = (struct job *)((char *)job - offsetof(struct job, link));
    return job->state;               // $_
}
