int default_port(void) {
    return 8080;  // -
}
