// The example that opens `memory/likely/mod.rs`.
//? reach $cup->level --likely
//? w: reach $cup->level
#include <stdlib.h>

struct cup { int level; };
struct tank { int level; };
void radio_send(int code);
void *radio_buffer(void);
struct cup *shown;

void fill(int *amount) { *amount = 9; }   // + +w
int serve(void) {
    struct cup *cup = calloc(1, sizeof *cup);   // + +w
    struct tank *tank = radio_buffer();
    char *label = radio_buffer();
    shown = cup;
    fill(&cup->level);
    tank->level = 0;     // - +w
    label[0] = 0;        // - +w
    radio_send(3);       // - +w
    return cup->level;   // $cup->level
}

int main(void) { return serve(); }
