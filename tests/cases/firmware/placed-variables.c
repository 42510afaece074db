// Variables that are placed on the same addresses are one memory.
//? slice $got
//? slice $got --likely
__no_init volatile unsigned char block[4] @ 0x200;
volatile unsigned char third __at(0x202);
volatile unsigned char xdata beyond _at_ 0x204;
__no_init int kept @ ".noinit";
int main(void) {
    block[2] = 1;                            // +
    *(volatile unsigned char *)0x202 = 2;    // +
    beyond = 3;                              // -
    kept = 4;                                // -
    unsigned char got = third;               // +
    return got;                              // $got
}
