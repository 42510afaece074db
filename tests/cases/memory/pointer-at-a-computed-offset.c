// A member that points to a struct may be read or written as a plain pointer, at an offset from a table.
//? a: slice $level
//? b: slice $byte
void *memset(void *to, int value, unsigned long size);
struct gauge { int level; };
struct dial { int turns; };
struct panel { int number; struct gauge *gauge; };
struct board { int number; struct dial *dial; };
static char room[16];
int main(int offset, char **argv) {
    struct gauge gauge = { 0 };
    struct panel panel = { 1, &gauge };
    memset(*(void **)((char *)&panel + offset), 1, sizeof gauge);   // +a
    int level = gauge.level;                                        // $level
    struct board board = { 2 };
    *(void **)((char *)&board + offset) = room;
    board.dial->turns = 3;                                          // +b
    char byte = room[0];                                            // $byte
    return level + byte;
}
