//? ripple $SLOTS
//? b: ripple $SLOTS#2
//? f: ripple $FAST
//? t: ripple $TWICE
#define SLOTS 8  // $SLOTS
#define OTHER 8
#define FAST 1   // $FAST
#define TWICE(x) (2 * (x))  // $TWICE
#define BYTES (SLOTS * 4)
enum { LAST = SLOTS - 1, PAST, APART = 3 };
typedef struct { int slot[SLOTS]; int spare; } pool;
struct client { pool *owner; char name[OTHER]; };
pool all;
#if FAST
#define STEP 4
#else
#define STEP 1
#endif
int main(int argc, char **argv) {
    int a, b, c, d, e, f, g, h, i;
    a = SLOTS;                  // + -b -f
    b = BYTES;                  // + -b
    c = PAST;                   // +
    d = APART + OTHER;          // -
    e = sizeof all;             // +
    f = all.spare;              // -
    g = sizeof(struct client);  // -
    h = STEP;                   // - +f
    i = TWICE(argc);            // - +t
#undef SLOTS
#define SLOTS 2  // $SLOTS#2
    a = SLOTS;                  // - +b
    b = BYTES;                  // - +b
    return 0;
}
