// A member that its struct lacks, as these flags have it, is known by its name and is none of the other members.
//? key: reach $_ --likely
//? setting: reach $_#2 --likely
//? speed: reach $_#3 --likely
#include <string.h>
struct link {
    int speed;
    struct { long sent, lost; } counts;
#ifdef SECURE
    int key;
    int salt;
#endif
};
static struct link settings;
static void secure(struct link *link, int seed) {
    link->key = seed;                                 // +key -speed
    link->salt = seed;                                // -key -speed
    link->speed = seed;                               // -key +speed
    memset(&link->counts, 0, sizeof link->counts);    // -key -speed
}
int main(int argc, char **argv) {
    struct link *link = (struct link *)argv[0];
    memset(link, 0, sizeof *link);                    // +key +speed
    if (argc) secure(link, argc);
    settings.key = argc;                              // +setting
    settings.salt = argc;                             // -setting
    settings.counts.lost = argc;                      // -setting
    int sum = link->key;                              // $_
    sum += settings.key;                              // $_#2
    return sum + link->speed;                         // $_#3
}
