// No program links the plug-in, and a test includes it. It is asked about both beside its host and in the test.
//? reach $limit
int limit;
int log_level(void) { return 1; }
int main(void) {
    limit = 10;                       // +
    return 0;
}
