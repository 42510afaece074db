/* Each use of the macro has a label of its own, so the second jump cannot lead back to the first. */
//? slice $seen
#define UNLESS(test, action) ({ __label__ skip; if (test) goto skip; action; skip: ; })

int main(int argc, char **argv) {
    int value = 0, seen;  // +
    UNLESS(argc > 1, value = 1);  // +
    seen = value;  // +
    UNLESS(argc > 2, value = 2);  // -
    return seen;  // $seen
}
