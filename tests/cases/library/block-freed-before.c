// Whether a block may be freed depends on the calls that may have freed it before.
//? slice $_
#include <stdlib.h>
static void discard(char *text) {
    free(text);                            // +
}
int main(int argc, char **argv) {
    char *title = malloc(4);               // +
    char *body = malloc(4);
    if (argc == 1)                         // +
        discard(title);                    // +
    free(body);                            // -
    return realloc(title, 8) != NULL;      // $_
}
