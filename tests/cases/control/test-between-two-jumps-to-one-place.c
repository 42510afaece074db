// Either way a jump passes over the write, so the inner test does not decide it.
//? slice $level
int main(int argc, char **argv) {
    int level = 0;
    int outer = argc > 1;    // +
    int inner = argc > 2;    // -
    if (outer) {
        if (inner)           // -
            goto done;
        goto done;
    }
    level = 1;               // +
done:
    return level;            // $level
}
