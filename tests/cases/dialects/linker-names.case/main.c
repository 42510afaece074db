//? slice $resolved
//? l: slice $labelled
//? w: slice $weak
int scale(int), by_label(int) __asm__("shift");
static int maybe(int) __attribute__((weakref, alias("negate")));
int main(int argc, char **argv) {
    int resolved = scale(argc);     // $resolved
    int labelled = by_label(argc);  // $labelled
    int weak = maybe(argc);         // $weak
    return resolved + labelled + weak;
}
