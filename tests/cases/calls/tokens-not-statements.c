//? slice $count
static int advance(int *count, int unused) {
    return ++*count;                     // +
}
int main(int argc, char **argv) {
    int count = 0, sum = 0, spare = 1;
    sum = sum + advance(&count, spare);  // +:advance +:count -:sum -:spare
    return count;                        // $count
}
