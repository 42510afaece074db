//? slice $seen
struct entry { const char *name; int *cell; };
static int red, green;
static struct entry table[] = {
    [1] = {.cell = &green, .name = "green"},     // +
};
static void set(const struct entry *e, int value) {
    *e->cell = value;                            // +
}
int main(int argc, char **argv) {
    set(&table[1], argc);                        // +
    if (argc > 1)
        set(&(struct entry){"g", &green}, 2);    // +
    red = 4;                                     // -
    int seen = green;                            // $seen
    return seen + red;
}
