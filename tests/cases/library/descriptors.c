//? a: slice $sent
//? b: slice $position
#include <stdio.h>
#include <unistd.h>
int main(int argc, char **argv) {
    FILE *stream = fdopen(argc, "r");
    write(argc, "a", 1);                       // -a
    getc(stream);                              // +b
    long position = lseek(argc, 0, SEEK_CUR);  // $position
    fclose(stream);                            // +a
    long sent = write(argc, "b", 1);           // $sent
    return position + sent;
}
