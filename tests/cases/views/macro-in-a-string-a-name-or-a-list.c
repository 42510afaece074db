// A macro also counts where it is quoted or pasted, gives an array its length, or numbers enumerators.
//? a: ripple $WIDTH
//? b: ripple $GREETING
//? c: ripple $SHAPES
#define WIDTH 16                              // $WIDTH
#define GREETING "hello"                      // $GREETING
#define SHAPES(X) X(ROUND) X(SQUARE)          // $SHAPES
#define QUOTED(x) #x
#define TEXT(x) QUOTED(x)
#define JOINED(a, b) a##b
#define JOIN(a, b) JOINED(a, b)
#define ITEM(name) name,
enum { NONE, SHAPES(ITEM) SHAPE_COUNT };
static const char greeting[] = GREETING;
int limit16, first, second, third, fourth, fifth;
int main(void) {
    first = *TEXT(WIDTH);                     // +a -b
    second = JOIN(limit, WIDTH);              // +a
    third = sizeof greeting;                  // -a +b
    fourth = SHAPE_COUNT;                     // +c
    fifth = NONE;                             // -c
}
