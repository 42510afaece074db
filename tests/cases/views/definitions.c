//? r: reach $depth
//? d: defs $depth
//? p: reach $by
//? v: reach $_
#include <string.h>
struct pool { int depth, width; };
static void deepen(struct pool *p, int by) {
    p->depth = by;                       // $by +r +d
}
static int measure(const struct pool *p) {
    int depth = p->depth;                // -r -d -v
    return depth;                        // +v
}
int main(int argc, char **argv) {
    struct pool pool;
    memset(&pool, 0, sizeof pool);       // +r +d
    pool.width = 2;                      // -r -d
    int extra = argc;                    // -r -p
    if (argc)
        deepen(&pool, extra);            // +p
    argc = pool.depth;                   // $depth
    pool.depth = 9;                      // -r +d
    return measure(&pool);               // $_
}
