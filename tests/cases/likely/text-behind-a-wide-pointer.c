// A character that is stored through a pointer with many targets is text, and sets no struct that lies in one of them.
//? l: reach $_ --likely
//? w: reach $_
struct header { int length; };
static char packet[64], a[8], b[8], c[8], d[8];
int main(int argc, char **argv) {
    char *into = argc ? packet : a, *texts[] = {a, b, c, d, packet};
    *into = argc;                               // +l +w
    *texts[argc] = 0;                           // -l +w
    return ((struct header *)packet)->length;   // $_
}
