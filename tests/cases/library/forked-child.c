//? a: slice $message
//? b: slice $status
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
int main(int argc, char **argv) {
    int ends[2], message, status;
    int code = argc + 1;                 // +b
    pipe(ends);
    if (fork() == 0) {
        int answer = 42;                 // +a
        write(ends[1], &answer, sizeof answer);
        exit(code);                      // +b
    }
    read(ends[0], &message, sizeof message);
    wait(&status);
    argc = message;                      // $message
    return status;                       // $status
}
