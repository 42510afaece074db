// Nothing defines `struct details`. Its members are still told apart by name, and all are written with the whole.
//? reach $serial --likely
#include "details.h"
struct entry { struct details details; int id; };
static int serial_of(struct entry *entry) {
    return entry->details.serial;     // $serial
}
int main(int argc, char **argv) {
    struct entry entry, other;
    describe(argv[1], &entry.details);   // +
    entry.details.size = 0;           // -
    if (argc > 1)
        entry.details.serial = 7;     // +
    if (argc > 2)
        entry.details = other.details;   // +
    return serial_of(&entry);
}
