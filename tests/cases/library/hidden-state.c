//? a: slice $word
//? b: slice $roll
//? c: slice $failure
#include <errno.h>
#include <stdlib.h>
#include <string.h>
int main(int argc, char **argv) {
    char line[] = "a b";                 // +a -b
    strtok(line, " ");                   // +a -b
    char *word = strtok(NULL, " ");      // $word
    srand(argc);                         // -a +b
    int roll = rand();                   // $roll
    strtol(argv[0], NULL, 10);           // +c
    int failure = errno;                 // $failure
    return *word + roll + failure;
}
