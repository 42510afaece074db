extern int quiet;
int finish(void) {
    return 2 + quiet;                 // +
}
