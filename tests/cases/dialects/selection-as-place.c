//? slice $narrow
//? m: slice $low
//? p: slice $picked
struct range { int high, low; };
struct bound { int low; };
int narrow, picked, other;
long wide;
struct range range;
struct bound bound;
#define BY_TYPE(x, a, b) _Generic((x), int: a, default: b)
#define IS_INT(x) __builtin_types_compatible_p(__typeof__(x), int)
int main(int argc, char **argv) {
    BY_TYPE(argc, narrow, wide) = argc;                       // + -m -p
    BY_TYPE(argc, narrow, wide)++;                            // +
    BY_TYPE(argc, range, bound).low = 2;                      // - +m
    int *target = &__builtin_choose_expr(IS_INT(argc), picked, wide);  // +p
    *target = 3;                                              // +p
    __builtin_choose_expr(0, picked, other) = 4;              // -p
    int sum = narrow;                                         // $narrow
    sum += range.low;                                         // $low
    return sum + picked;                                      // $picked
}
