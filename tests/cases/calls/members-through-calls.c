// The members of a struct stay apart into a call and out of it.
//? slice $width
struct size { int width, height; };
static struct size doubled(struct size given) {
    struct size result;
    result.width = given.width * 2;     // +
    result.height = given.height * 2;   // -
    return result;
}
int main(void) {
    struct size first;
    first.width = 3;                    // +
    first.height = 4;                   // -
    int width = doubled(first).width;
    return width;                       // $width
}
