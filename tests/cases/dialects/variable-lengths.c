//? slice $rows
//? s: slice $step
//? c: slice $cast
//? r: slice $record
//? o: slice $offset
//? a: slice $inferred
//? b: slice $byte
int main(int argc, char **argv) {
    char store[256];
    int first = argc + 1;   // + -c -r
    int second = argc + 2;  // - +c -r
    int third = argc + 3;   // - -c +r +o
    int fourth = argc + 4;  // -r +a
    short (*from)[first] = (void *)store, (*to)[first] = (void *)&store[64];
    long rows = to - from;                           // $rows
    int step = 0;                                    // +s
    long unused = sizeof from[step++];               // +s
    unused += step;                                  // $step
    long cast = sizeof(*(long (*)[2][second])store);  // $cast
    struct packet { char body[third]; int tail; } packets[2];
    long record = sizeof packets;                    // $record
    long offset = __builtin_offsetof(struct packet, tail);  // $offset
    __auto_type view = (char (*)[fourth])store;
    long inferred = sizeof *view;                    // $inferred
    struct packet packet;
    packet.body[1] = 5;                              // +b
    packet.tail = 6;
    char byte = packet.body[1];                      // $byte
    return byte;
}
