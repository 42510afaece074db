static int depth;

static void push(void) {
    depth++;  // +
}
