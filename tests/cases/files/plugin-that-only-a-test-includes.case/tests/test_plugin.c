#include "../plugin.c"
int limit;
int log_level(void) { return 0; }
int main(void) {
    limit = 2;                        // +
    return plugin_run();
}
