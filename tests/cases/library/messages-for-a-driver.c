// A driver's request may hold an array of messages, each with a buffer.
//? slice $answer
#include <sys/ioctl.h>
struct message { int length; char *buffer; };
struct transfer { struct message *messages; int count; };
static char reply[4];
int main(void) {
    struct message message = { sizeof reply, reply };
    struct transfer transfer = { &message, 1 };
    ioctl(3, 7, &transfer);   // +
    int answer = reply[0];    // $answer
    return answer;
}
