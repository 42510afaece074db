//? slice $seen
struct queue { int length; int limit; };
void grow(struct queue *q) {
    q->length++;                         // +
    q->limit = 8;                        // -
}
void poke(int *cell) {
    *cell = 1;                           // +
}
int length_of(const struct queue *q) {
    int seen = q->length;                // $seen
    return seen;
}
