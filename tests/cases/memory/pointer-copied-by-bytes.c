//? slice $seen
struct box { int tag; int *target; };
static void move_bytes(char *to, const char *from, int count) {
    while (count--) {
        char byte = *from++;
        *to++ = byte;
    }
}
int main(int argc, char **argv) {
    int cell = 0;
    struct box first = {0, &cell}, second;
    move_bytes((char *)&second, (char *)&first, sizeof first);
    *second.target = argc;               // +
    int seen = cell;                     // $seen
    return seen;
}
