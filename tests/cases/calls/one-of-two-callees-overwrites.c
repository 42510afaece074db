// An older value outlives a call unless every function that it may run overwrites it.
//? slice $level
static int level;
static void reset(void) { level = 0; }              // +
static void leave(void) {}
int main(int argc, char **argv) {
    void (*chosen)(void) = argc > 1 ? reset : leave;
    level = 5;                                      // +
    chosen();
    return level;                                   // $level
}
