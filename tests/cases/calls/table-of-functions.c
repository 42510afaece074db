//? slice $seen
struct shape { int side; };
static int area;
static void square(struct shape *s) {
    area = s->side * s->side;            // +
}
static void unlisted(struct shape *s) {
    area = 0;                            // -
}
static void *table[] = {square};
int main(int argc, char **argv) {
    struct shape s = {argc};             // +
    ((void (*)(void *))table[0])(&s);    // +
    int seen = area;                     // $seen
    unlisted(&s);
    return seen;
}
