//? s: slice $near
//? i: slice $near --algorithm insensitive
//? k: slice $near --algorithm call-strings:2
//? o: slice $near --algorithm call-strings:1
//? r: slice $near --algorithm reuse
static int inner(int n) { return n + 1; }
static int outer(int n) { return inner(n); }
int main(int argc, char **argv) {
    int a = argc;                        // +s +i +k +o +r
    int b = 2;                           // -s +i -k +o -r
    int near = outer(a);                 // $near
    return outer(b) + near;
}
