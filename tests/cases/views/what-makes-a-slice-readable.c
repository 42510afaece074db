//? s: slice $mode
//? r: ripple $argc
int mode;                                // +s
int main(int argc, char **argv) {        // +s:main
    int spare = 1, level;                // +s:level -s:spare -r
    if (argc)                            // $argc
        spare = 2;                       // -s
    else                                 // +s -r
        goto done;                       // +s +r
    level = 3;
    mode = level;                        // +s
done:                                    // +s
    return mode;                         // $mode
}
