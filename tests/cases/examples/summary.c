// The example that opens `sdg/summary.rs`.
//? slice $total
//? r: slice $result
int total;
int add(int amount, int tag) { total += amount; return tag; }
int main(int argc, char **argv) {
    int amount = argc + 1;   // + -r
    int tag = argc + 2;      // - +r
    total = argc + 3;        // + -r
    int result = add(amount, tag);
    return total      // $total
        + result;     // $result
}
