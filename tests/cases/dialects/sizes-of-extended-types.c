/* A write of a wide type covers the second half too, and one of a narrow type does not. */
//? wide: slice $high
//? narrow: slice $high#2
enum small : unsigned char { ONE = 1 };
typedef int lanes __attribute__((vector_size(16)));

int main(int argc, char **argv) {
    union {
        struct { long low, high; };
        unsigned __int128 integer;
        __float128 real;
        _BitInt(100) exact;
        lanes vector;
        undeclared_t unknown;
    } wide;
    union { struct { char low, high; }; enum small small; __int8 tiny; } narrow;
    if (argc == 1) wide.integer = 1;  // +wide
    if (argc == 2) wide.real = 2;  // +wide
    if (argc == 3) wide.exact = 3;  // +wide
    if (argc == 4) wide.vector[3] = 4;  // +wide
    if (argc == 5) wide.unknown = 0;  // +wide
    narrow.high = 5;  // +narrow
    narrow.small = ONE;  // -narrow
    narrow.tiny = 6;  // -narrow
    long sum = wide.high;  // $high
    return sum + narrow.high;  // $high#2
}
