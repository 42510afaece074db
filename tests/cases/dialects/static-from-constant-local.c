/* GNU C and C23 let a constant local give a static variable its first value. */
//? slice $total
int next(void) {
    const int start = 3;  // +
    const int other = 4;  // -
    static int total = start + sizeof other;  // +
    return total++;  // $total
}

int main(void) { return next() + next(); }
