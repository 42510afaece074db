// Of a list that fills a struct, only the lines of the member's own item and of the whole are shown.
//? reach $_ --likely
struct method { const char *name; int cost; int *is_on; };
static int is_ready;
static struct method first = {
    "first",                              // -
    3,                                    // +
    &is_ready,                            // -
};
static int cost_of(struct method *method) {
    return method->cost;                  // $_
}
int main(void) { return cost_of(&first); }
