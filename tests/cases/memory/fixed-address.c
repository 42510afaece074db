//? slice $seen
int main(int argc, char **argv) {
    int shadow, *port = argc ? &shadow : (int *)0x4000;
    shadow = 1;                          // +
    *port = 2;                           // +
    int seen = shadow;                   // $seen
    return seen;
}
