// What is written to any file may be seen in one that is mapped, but is not likely to be a member of a struct there.
//? likely: reach $_ --likely
//? whole: reach $_
#include <sys/mman.h>
#include <unistd.h>
struct header { long count; };
int main(int argc, char **argv) {
    struct header *header = mmap(0, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, argc, 0);  // +likely +whole
    if (argc > 1) header->count = 1;      // +likely +whole
    write(argc, argv[0], 8);              // -likely +whole
    return header->count;                 // $_
}
