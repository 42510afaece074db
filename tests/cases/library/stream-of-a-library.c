//? a: slice $packed
//? b: reach $opaque
#include <not-installed/zlib.h>
typedef struct { char *next_in; unsigned avail_in; char *next_out; unsigned avail_out; long total_in, total_out, adler;
                 char *msg; void *state, *opaque, *zalloc; int data_type; } z_stream;
int main(int argc, char **argv) {
    char plain[8], packed[8], other[8];
    z_stream stream = {0};
    stream.opaque = 0;                   // +b
    plain[0] = argc;                     // +a
    other[0] = argc;                     // -a
    stream.next_in = plain;              // +a
    stream.next_out = packed;            // +a
    deflate(&stream, 4);                 // +a -b
    argc = stream.opaque != 0;           // $opaque
    return packed[0];                    // $packed
}
