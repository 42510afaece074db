/* driver INPUT SCRATCH.gz: packs and unpacks a file in many ways, and fails if it does not come back. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "zlib.h"

enum { CAPACITY = 1 << 18, STEP = 700 };

static unsigned char original[CAPACITY], packed[CAPACITY], unpacked[CAPACITY];
static unsigned length;

static void require(int holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "zlib driver: %s failed\n", what);
        exit(1);
    }
}

static void through_streams(int level, int window, int strategy)
{
    z_stream out = {0}, in = {0};
    int status;

    require(deflateInit2(&out, level, Z_DEFLATED, window, 6, strategy) == Z_OK, "deflateInit2");
    out.next_in = original;
    out.next_out = packed;
    out.avail_out = CAPACITY;
    while (length - out.total_in > STEP) {
        out.avail_in = STEP;
        require(deflate(&out, out.total_in % 7000 ? Z_NO_FLUSH : Z_SYNC_FLUSH) == Z_OK, "deflate");
    }
    out.avail_in = length - out.total_in;
    require(deflate(&out, Z_FINISH) == Z_STREAM_END, "finishing");

    require(inflateInit2(&in, window) == Z_OK, "inflateInit2");
    in.next_in = packed;
    in.avail_in = out.total_out;
    in.next_out = unpacked;
    do {
        in.avail_out = STEP;
        status = inflate(&in, Z_NO_FLUSH);
    } while (status == Z_OK);
    require(status == Z_STREAM_END && memcmp(original, unpacked, length) == 0, "inflate");
    deflateEnd(&out);
    inflateEnd(&in);
}

static void through_file(const char *path)
{
    char line[200];
    gzFile file = gzopen(path, "wb7");

    require(file && gzprintf(file, "%u bytes\n", length) > 0 && gzwrite(file, original, length) > 0, "gzwrite");
    gzclose(file);
    file = gzopen(path, "rb");
    require(file && gzgets(file, line, sizeof line) && gzungetc(gzgetc(file), file) >= 0, "gzgets");
    require(gzread(file, unpacked, CAPACITY) == (int)length && gzseek(file, 100, SEEK_SET) == 100, "gzread");
    gzclose(file);
}

int main(int argc, char **argv)
{
    FILE *input = argc == 3 ? fopen(argv[1], "rb") : NULL;
    uLongf packed_length = CAPACITY, unpacked_length = CAPACITY;

    require(input != NULL, "opening the input");
    length = fread(original, 1, CAPACITY / 2, input);
    through_streams(0, 15, Z_DEFAULT_STRATEGY);
    through_streams(2, 15 + 16, Z_DEFAULT_STRATEGY);
    through_streams(9, -12, Z_FILTERED);
    through_streams(5, 10, Z_RLE);
    through_streams(5, 15, Z_HUFFMAN_ONLY);
    through_streams(6, 15, Z_FIXED);
    require(compress(packed, &packed_length, original, length) == Z_OK, "compress");
    require(uncompress(unpacked, &unpacked_length, packed, packed_length) == Z_OK, "uncompress");
    through_file(argv[2]);
    printf("%lx\n", crc32(0, unpacked, length));
    return 0;
}
