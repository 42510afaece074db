//? slice $width
#include <string.h>
struct entry { short code; char bits, extra; int base; };
struct header { int fast, width; };
static void build(struct entry *table, int width) {
    struct header h = {1, width};
    memcpy(table, &h, sizeof h);         // +
}
int main(int argc, char **argv) {
    static struct entry table[9];
    build(table, argc);                  // +
    const void *start = table;
    const struct header *h = start;
    int width = h->width;                // $width
    return width;
}
