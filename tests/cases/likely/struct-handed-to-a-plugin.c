// A struct that is passed through a function pointer may come back to any function that takes one of its type.
//? reach $digest->base --likely
struct digest { int base, sum; };
struct plugin { void (*hash)(struct digest *); };
struct plugin *load(void *api);
static int base_of(struct digest *digest) { return digest->base; }   // $digest->base
int main(int argc, char **argv) {
    struct digest digest, unused;
    digest.base = argc;   // +
    digest.sum = 0;       // -
    unused.base = 1;      // -
    load(base_of)->hash(&digest);
    return digest.sum + unused.base;
}
