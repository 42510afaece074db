// A block is not the parent that it is hung on, however many wrappers pass that on.
//? l: reach $_ --likely
//? w: reach $_
#include <string.h>
struct player { int frames; };
void *system_block(size_t size), *find(int number);
static void *last_parent;
static void *take(void *parent, size_t size) { last_parent = parent; return system_block(size); }
static void *take_some(void *parent, size_t size) { return take(parent, size + 1); }
int main(int size, char **words) {
    struct player *player = find(1);
    char *copy = take_some(player, size);
    player->frames = 1;          // +l +w
    memcpy(copy, *words, size);  // -l +w
    return player->frames;       // $_
}
