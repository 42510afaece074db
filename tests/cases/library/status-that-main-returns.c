// The child ends by returning from main.
//? slice $status
#include <sys/wait.h>
#include <unistd.h>
int main(int argc, char **argv) {
    int status;
    int code = argc + 6;              // +
    if (!fork())
        return code;                  // +
    wait(&status);
    sleep(status);                    // $status
    _exit(0);
}
