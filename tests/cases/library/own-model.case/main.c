//? a: slice $packed
//? b: slice $plain
void encode(char *to, const char *from);
int main(int argc, char **argv) {
    char plain[4], packed[8];
    plain[0] = argc;                     // +a +b
    encode(packed, plain);               // +a -b
    argc = packed[0];                    // $packed
    return plain[0];                     // $plain
}
