// Where a name can stand, a vendor's word is a name.
//? slice $total
typedef struct { int length; } code;
static const code table[1] = {{3}};                            // +
static int interrupt(int data, int *far) {
    int bit = data * 2, at = *far, small UNUSED;               // +
    return bit + at;                                           // +
}
static unsigned char code_of(byte xdata *from, byte data index) small reentrant {
    __critical { from[index] = 0; }                            // +
    __asm
        nop
    __endasm;
    return from[index];                                        // +
}
byte xdata buffer[4];
int main(void) {
    code const *entry = table;                                 // +
    int near = entry->length;                                  // +
    int total = interrupt(near, &near) + code_of(buffer, 1);   // +
    return total;                                              // $total
}
