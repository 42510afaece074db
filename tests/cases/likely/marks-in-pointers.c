// Pointers that may hold the same mark do not lead to the same memory for that.
//? reach $_ --likely
#define NO_TEXT ((char *)-1)
#define NO_PANE ((struct pane *)-1)
struct pane { int width; };
static struct pane first;
static char title[64], status[64];
static void clip(char *text) {
    if (text != NO_TEXT)
        text[8] = 0;                               // -
}
static int widest(struct pane *pane, char *text) {
    if (pane == NO_PANE || text == NO_TEXT)
        return 0;
    return pane->width + text[0];                  // $_
}
int main(int argc, char **argv) {
    struct pane *pane = NO_PANE;
    if (argc > 1)
        pane = &first;
    first.width = 80;                              // +
    status[0] = 'a';                               // +
    clip(argc > 2 ? title : NO_TEXT);
    return widest(pane, argc > 3 ? status : NO_TEXT);
}
