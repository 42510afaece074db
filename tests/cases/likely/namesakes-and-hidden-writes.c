// Where a search for the member's name fails: another struct has that name, and four writes do not spell it.
//? reach $_ --likely
#include <stdlib.h>
#include <string.h>
struct oven { int heat, timer; };
struct hob { int heat; };
#define WARM(it) ((it)->heat = 50)
static void set(int *dial) { *dial = 1; }                  // +
int main(int argc, char **argv) {
    struct oven *oven = malloc(sizeof *oven), spare = {2, 3};
    struct hob *hob = malloc(sizeof *hob);
    if (argc == 1) WARM(oven);                             // +
    if (argc == 2) set(&oven->heat);
    if (argc == 3) *oven = spare;                          // +
    if (argc == 4) memset(oven, 0, sizeof *oven);          // +
    hob->heat = 4;                                         // -
    oven->timer = 5;                                       // -
    int seen = oven->heat;                                 // $_
    return seen;
}
