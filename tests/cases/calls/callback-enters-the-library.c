//? slice $seen
static int depth;
void descend(void) {
    depth++;                             // +
}
int visit(void (*callback)(void)) {
    depth = 0;
    callback();
    int seen = depth;                    // $seen
    return seen;
}
