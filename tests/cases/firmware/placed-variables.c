// Variables that are placed on the same addresses are one memory.
//? slice $got
//? l: slice $got --likely
__no_init volatile unsigned char block[4] @ 0x200;
volatile unsigned char third __at(0x202);
volatile unsigned char xdata beyond _at_ 0x204;
__no_init int kept @ ".noinit";
int main(void) {
    block[2] = 1;                            // + +l
    *(volatile unsigned char *)0x202 = 2;    // + +l
    beyond = 3;                              // - -l
    kept = 4;                                // - -l
    unsigned char got = third;               // + +l
    return got;                              // $got
}
