//? a: slice $echo
//? b: slice $typed
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>
int main(int argc, char **argv) {
    char echo;
    int log = open("log", O_RDWR);
    dup2(log, STDERR_FILENO);            // +a
    perror(argv[0]);                     // +a -b
    puts("not redirected");              // -a -b
    pread(log, &echo, 1, 0);
    argc = echo;                         // $echo
    int typed = getchar();               // $typed
    return argc + typed;
}
