/* In `a ?: b` the first operand is both the test and a value, and the second runs only if it is 0. */
//? slice $chosen --data-only
//? calls: slice $calls
int calls;
int fallback(void) { return ++calls; }  // + +calls

int main(int argc, char **argv) {
    int given = argc - 1;  // + +calls
    int other = 3;  // - -calls
    int chosen = given ?: fallback();  // +
    other += chosen;  // $chosen
    return calls;  // $calls
}
