//? a: slice $seen
//? b: slice $width
struct view { int *cell; int width, height; };
static struct view widen(struct view v, int by) {
    v.width += by;                       // +b
    return v;                            // +a +b
}
int main(int argc, char **argv) {
    int cell = 0;
    struct view v = {&cell, 1, 2};       // +a +b
    struct view w = widen(v, argc);      // +a +b
    *w.cell = 9;                         // +a -b
    int seen = cell;                     // $seen
    int width = w.width;                 // $width
    return seen + width;
}
