//? ripple $BUSY
//? l: ripple $BUSY#2
//? m: ripple $used
enum state {
    IDLE,
    BUSY,  // $BUSY
    DONE,
};
struct pool {
    int used;  // $used
    int spare;
};
struct gauge { int used; };
#define CLEAR(p) ((p).used = 0, (p).spare = 0)
static int local(void) {
    enum { BUSY = 7, NEXT };  // $BUSY#2
    int a = BUSY;             // - +l
    int b = NEXT;             // - +l
    return 0;
}
int main(int argc, char **argv) {
    int a, b, c;
    a = BUSY;                 // + -l
    b = IDLE + DONE;          // -
    struct pool by_place = {
        1,                    // +m
        2,                    // -m
    };
    struct pool cleared;
    struct gauge gauge;
    CLEAR(cleared);           // +m
    gauge.used = 1;           // -m
    a = cleared.spare;        // -m
    c = sizeof by_place.used;  // +m
    return local();
}
