//? slice $seen
static int descend(int depth, int *outer) {
    int own = depth;                     // +
    if (depth > 0)
        descend(depth - 1, &own);        // +
    int seen = own;                      // $seen
    *outer = 7;                          // +
    return seen;
}
int main(int argc, char **argv) {
    int top;
    return descend(argc, &top);
}
