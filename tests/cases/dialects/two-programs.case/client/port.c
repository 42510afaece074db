int default_port(void) {
    return 80;  // +
}
