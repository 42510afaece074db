// Those who keep their own data in one `void *` member do not meet there. Those who share a buffer do.
//? a: reach $count --likely
//? b: reach $length --likely
#include <string.h>
struct hook { void *data; char *packet; };
struct tally { int count; };
struct header { int length; };
void name(struct hook *hook, const char *text) {
    strcpy(hook->data, text);     // -a
    strcpy(hook->packet, text);   // +b
}
int count_of(struct hook *hook) {
    struct tally *tally = hook->data;
    return tally->count;          // $count
}
int length_of(struct hook *hook) {
    struct header *header = (struct header *)hook->packet;
    return header->length;        // $length
}
