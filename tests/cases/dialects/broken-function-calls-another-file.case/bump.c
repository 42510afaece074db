int total;

void bump(void) {
    total++;  // +
}
