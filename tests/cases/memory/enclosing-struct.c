//? slice $weight
#include <stddef.h>
struct hook { struct hook *next; };
struct parcel { int weight; int price; struct hook hook; };
static void weigh(struct hook *h, int grams) {
    struct parcel *p = (struct parcel *)((char *)h - offsetof(struct parcel, hook));
    p->weight = grams;                   // +
}
int main(int argc, char **argv) {
    struct parcel parcel = {0};
    weigh(&parcel.hook, argc);           // +
    int weight = parcel.weight;          // $weight
    return weight;
}
