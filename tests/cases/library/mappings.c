//? slice $byte
#include <sys/mman.h>
#include <unistd.h>
int main(int argc, char **argv) {
    char *shared = mmap(0, 9, PROT_WRITE, MAP_SHARED, argc, 0);
    char *copy = mmap(0, 9, PROT_WRITE, MAP_PRIVATE, argc, 0);
    char *anonymous = mmap(0, 9, PROT_WRITE, MAP_PRIVATE | MAP_ANON, -1, 0);
    char byte;
    *shared = 1;                         // +
    *copy = 2;                           // -
    *anonymous = 3;                      // -
    read(argc, &byte, 1);
    return byte;                         // $byte
}
