//? a: slice $level
//? b: slice $copy
static int level;
void spoil(int value) {
    level = value;                       // -a +b
}
int peek(void) {
    int copy = level;                    // $copy
    return copy;
}
int main(int argc, char **argv) {
    level = argc;                        // +a
    return level;                        // $level
}
