//? slice $total
struct pair { int left, right; };
static int checksum(const void *data, int size) {
    const unsigned char *byte = data;
    int sum = 0;
    while (size--)
        sum += *byte++;                  // +
    return sum;
}
int main(int argc, char **argv) {
    struct pair p;
    p.left = 1;                          // +
    p.right = argc;                      // +
    int total = checksum(&p, sizeof p);  // $total
    return total;
}
