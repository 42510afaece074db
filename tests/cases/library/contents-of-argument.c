//? slice $name
#include <stdio.h>
#include <string.h>
int main(int argc, char **argv) {
    char name[16], other[16];
    strcpy(name, argv[0]);               // +
    strcpy(other, "x");                  // -
    puts(name);                          // $name
}
