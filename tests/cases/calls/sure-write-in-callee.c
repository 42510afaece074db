//? a: slice $always
//? b: slice $sometimes
static int always, sometimes;
static void reset(int flag) {
    always = 0;                          // +a -b
    if (flag)
        sometimes = 0;                   // -a +b
}
int main(int argc, char **argv) {
    always = 1;                          // -a
    sometimes = 1;                       // +b
    reset(argc);
    argc = always;                       // $always
    return sometimes;                    // $sometimes
}
