//? a: slice $ready
//? b: slice $raw
union flags { struct { unsigned ready : 1, error : 3; } bit; unsigned raw; };
int main(int argc, char **argv) {
    union flags f;
    f.raw = 0;                           // -a +b
    f.bit.ready = argc;                  // +a +b
    f.bit.error = 2;                     // -a +b
    int ready = f.bit.ready;             // $ready
    unsigned raw = f.raw;                // $raw
    return ready + raw;
}
