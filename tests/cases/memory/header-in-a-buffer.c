// A struct that is laid over a buffer has the bytes that were read into that, also where the buffer heads a struct.
//? slice $hops
long read(int descriptor, void *buffer, unsigned long size);
struct packet { unsigned char raw[64]; int length; };
struct header { short id; unsigned char hops; };
static int hops_of(struct packet *packet) { return ((struct header *)(packet->raw + 14))->hops; }
int main(void) {
    static struct packet packet;
    read(0, packet.raw, sizeof packet.raw);   // +
    int hops = hops_of(&packet);
    return hops;                              // $hops
}
