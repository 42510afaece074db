// What flows only to another box is not likely, though unknown code keeps it in the whole slice.
//? slice $box->size --likely --data-only
//? w: slice $box->size --data-only
struct box { int size; };
void tick(void);
struct box shared;
int wanted;
static void resize(struct box *other) { other->size = wanted; }   // -
static int measure(struct box *box) { return box->size; }         // $box->size
int main(int argc, char **argv) {
    struct box own;
    shared.size = 1;   // + +w
    wanted = argc;     // - +w
    resize(&own);
    tick();
    return measure(&shared);
}
