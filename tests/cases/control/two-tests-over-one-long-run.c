// Each of two tests controls all of a long run of statements, though they share the edges for its end.
//? slice $last
int main(int argc, char **argv) {
    int first = argc > 1;     // +
    int second = argc > 2;    // +
    int noise = 0, last = 0;
    if (first || second) {
        if (argc == 0) noise++;
        if (argc == 1) noise++;
        if (argc == 2) noise++;
        if (argc == 3) noise++;
        if (argc == 4) noise++;
        if (argc == 5) noise++;
        if (argc == 6) noise++;
        if (argc == 7) noise++;
        if (argc == 8) noise++;
        if (argc == 9) noise++;
        last = 1;             // +
    }
    return last;              // $last
}
