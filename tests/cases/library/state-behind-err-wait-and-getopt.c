// A child is reaped once, getopt heeds the environment, and err prints errno.
//? a: slice $second
//? b: slice $option
//? c: slice $_
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
int main(int argc, char **argv) {
    setenv("POSIXLY_CORRECT", "1", 1);        // +b
    int option = getopt(argc, argv, "v");
    if (!fork())
        _exit(0);
    wait(0);                                  // +a
    int second = wait(0);
    sleep(second + option);                   // $second $option
    errno = ENOENT;                           // +c
    err(1, "no child");                       // $_
}
