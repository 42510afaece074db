int finish(void) {
    return 1;                         // +
}
