//? slice $x
struct point { int x, y; };
int main(int argc, char **argv) {
    struct point a, b;
    a.x = argc;                          // +
    a.y = 4;                             // -
    b = a;                               // +
    int x = b.x;                         // $x
    return x;
}
