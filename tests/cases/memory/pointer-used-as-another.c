//? slice $seen
struct holder { void *data; };
static void fetch(struct holder *h, void **out) {
    *out = h->data;
}
int main(int argc, char **argv) {
    long cell = 0, *found;
    struct holder h = {&cell};
    fetch(&h, (void **)&found);
    *found = argc;                       // +
    long seen = cell;                    // $seen
    return seen;
}
