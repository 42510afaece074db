// A device may fill its buffer at any time after it got the address, also by way of a number.
//? slice $word
struct channel { volatile unsigned control, target; };
#define CHANNEL ((struct channel *)0x40020008)
static int incoming, other;
static void start(struct channel *channel, unsigned address) {
    channel->target = address;                          // +
}
int main(void) {
    CHANNEL->control = 0;
    start(CHANNEL, (unsigned)(unsigned long)&incoming); // +
    incoming = 0;
    other = 1;                                          // -
    int word = incoming;                                // +
    return word;                                        // $word
}
