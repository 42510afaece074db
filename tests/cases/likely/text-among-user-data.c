// One callback's user data is a struct and another's a string. The copying of the string writes no struct.
//? reach $_ --likely
#include <stdlib.h>
#include <string.h>
struct client { int width; };
struct task { int (*run)(void *data); void *data; };
static int greet(void *data) { return *(char *)data; }
static int measure(void *data) {
    struct client *client = data;
    return client->width;                                 // $_
}
int main(int argc, char **argv) {
    struct client *client = calloc(1, sizeof *client);    // +
    char *name = strdup(argv[0]);                         // -
    struct task tasks[] = { { measure, client }, { greet, name } };
    return tasks[argc].run(tasks[argc].data);
}
