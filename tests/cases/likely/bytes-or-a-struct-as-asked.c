// A function that returns bytes or a struct, as its caller asks, does not put the struct in those bytes.
//? reach $item->age --likely
#include <stdio.h>
#include <stdlib.h>
struct item { int age; char *text; };
static struct item *wrap(char *text) {
    struct item *item = malloc(sizeof *item);
    item->text = text;
    item->age = 1;   // +
    return item;
}
static void *load(size_t size, int is_wrapped) {
    char *text = malloc(size);
    fread(text, 1, size, stdin);   // -
    return is_wrapped ? wrap(text) : (void *)text;
}
static void *load_twice(size_t size, int is_wrapped) {
    char *text = malloc(2 * size);
    fread(text, 2, size, stdin);   // -
    if (!is_wrapped) return text;
    struct item *item = wrap(text);
    return item;
}
int main(int argc, char **argv) {
    char *name = load(8, 0);
    struct item *item = load(8, 1);
    if (argc) item = load_twice(8, 1);
    name[0] = 0;        // -
    return item->age;   // $item->age
}
