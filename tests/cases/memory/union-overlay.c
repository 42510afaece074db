//? slice $low
union word { unsigned whole; struct { unsigned short low, high; } half; };
int main(int argc, char **argv) {
    union word w;
    int unrelated = argc * 2;  // -
    w.whole = argc;            // +
    w.half.high = 7;           // -
    int low = w.half.low;      // $low +
    return low + unrelated;
}
