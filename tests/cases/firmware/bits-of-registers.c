// A bit is part of its register, however it is declared.
//? slice $state
//? l: slice $state --likely
sfr P3 = 0xB0;
__sfr __at(0x88) TCON;
unsigned char bdata flags;
sbit BY_NAME = P3 ^ 1;
sbit BY_NUMBER = 0xB0 ^ 2;
sbit BY_ADDRESS = 0xB3;
__sbit __at 0x8C RUNNING;
__sbit __at 0x9C ELSEWHERE;
sbit READY = flags ^ 0;
bit alone;
int main(void) {
    BY_NAME = 1;                                      // + +l
    BY_NUMBER = 1;                                    // + +l
    BY_ADDRESS = 1;                                   // + +l
    RUNNING = 1;                                      // + +l
    READY = 1;                                        // + +l
    LATAbits.LATA0 = 1;                               // + +l
    ELSEWHERE = 1;                                    // - -l
    alone = 1;                                        // - -l
    unsigned char state = P3 | TCON | flags | LATA;   // + +l
    return state;                                     // $state
}
