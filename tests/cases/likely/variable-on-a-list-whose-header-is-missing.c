// The macros and the links are from a missing header. What goes on a list comes back as any struct of its type.
//? a: reach $speed --likely
//? b: reach $level --likely
//? c: reach $speed#2 --likely
#include "lists.h"
struct fan { int speed; struct list_link link; };
struct lamp { int level; CHAIN_ENTRY(lamp) chain; };
static struct fan front, spare;
static struct lamp desk;
int main(void) {
    struct fan *fan;
    struct lamp *lamp;
    list_append(&fans, &front.link);
    CHAIN_INSERT(&lamps, &desk, chain);
    LIST_EACH(fan, &fans, link)
        fan->speed = 2;               // +a -b -c
    CHAIN_EACH(lamp, &lamps, chain)
        lamp->level = 3;              // -a +b
    int sum = front.speed;            // $speed
    sum += desk.level;                // $level
    return sum + spare.speed;         // $speed#2
}
