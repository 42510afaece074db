// All writes of a member are those that name it in any struct of its type which may be the same one.
//? defs $header->count --likely
void *block(int number);
void lock(void *guard);
struct header { int count, first; };
struct other { int count; };
struct { int guard; struct header header; } journal;
int main(void) {
    struct header *header = block(0), apart;
    struct other *other = block(1);
    lock(&journal.guard);
    journal.header.count = 0;   // +
    journal.header.first = 0;   // -
    other->count = 1;           // -
    apart.count = 2;            // -
    return header->count + apart.count;   // $header->count
}
