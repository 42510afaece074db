// The blocks of an allocator are not the context that it is given, so they do not meet there.
//? reach $_ --likely
#include <stdlib.h>
struct stream { void *context; struct state *state; char *bytes; };
struct state { char *window; };
static void *take(void *context, unsigned size) { (void)context; return malloc(size); }
static void *grow(void *block, unsigned size) { return realloc(block, size); }
void run(struct stream *stream, char *window) {
    void *block = take(stream->context, 8);
    stream->bytes = take(stream->context, 9);
    stream->bytes[0] = 31;                // -
    ((char *)grow(block, 16))[0] = 0;     // +
    stream->state = block;
    if (window) stream->state->window = window;  // +
    window = stream->state->window;       // $_
}
