// Two ports of one type are different memory, and a pointer may lead to either.
//? slice $lamps --likely
struct port { volatile unsigned mode, output; };
#define PORT_A ((struct port *)0x48000000)
#define PORT_B ((struct port *)(0x48000000 + 0x400))
#define TIMER ((volatile unsigned *)0x40000000)
static void set(struct port *port, unsigned bits) {
    port->output = bits;                         // +
}
int main(void) {
    PORT_A->output = 1;                          // +
    PORT_A->mode = 2;                            // -
    PORT_B->output = 3;                          // -
    TIMER[2] = 4;                                // +
    TIMER[3] = 5;                                // -
    *(volatile unsigned char *)0x48000005 = 6;   // +
    set(PORT_A, 7);                              // +
    unsigned lamps = PORT_A->output + TIMER[2];  // +
    return lamps;                                // $lamps
}
