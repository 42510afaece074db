//? slice $seen
#include <stdlib.h>
#include <string.h>
struct small { int id, level; };
struct large { long sum; char text[32]; };
static void *room(size_t size) {
    return malloc(size);
}
int main(int argc, char **argv) {
    void *block = room(sizeof(struct large));
    memset(block, argc, sizeof(struct large));   // +
    struct small *s = block;
    int seen = s->level;                         // $seen
    return seen;
}
