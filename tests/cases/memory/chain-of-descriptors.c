// A device goes on from the address that it is given to those that it finds there.
//? slice $byte
struct descriptor { int length; char *buffer; struct descriptor *next; };
static char data[8];
static struct descriptor second = { sizeof data, data, 0 }, first = { 0, 0, &second };
int main(void) {
    *(volatile unsigned long *)0x40000000 = (unsigned long)&first;   // +
    int byte = data[0];
    return byte;                                                     // $byte
}
