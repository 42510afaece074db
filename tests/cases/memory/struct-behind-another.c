// The bytes after a struct may be another, with a cast to it or to `void *`.
//? slice $byte
void *malloc(unsigned long size);
struct frame { unsigned char to[6]; short kind; };
struct header { short id; unsigned char hops; };
struct trailer { int length, sum; };
int main(int argc, char **argv) {
    struct frame *frame = malloc(100);
    struct header *header = (void *)(frame + 1);
    header->hops = 3;                                  // +
    ((struct trailer *)(frame + 4))->sum = 9;          // +
    int byte = ((unsigned char *)frame)[argc];
    return byte;                                       // $byte
}
