//? a: slice $line
//? b: reach $length
//? c: slice $reason
#include <errno.h>
#include <stdio.h>
int main(int argc, char **argv) {
    char shown[4], pointed_at[4], line[64], reason[64];
    int length = 0, width = 0;
    shown[0] = argc;                                                  // +a
    pointed_at[0] = argc;                                             // -a
    errno = argc;                                                     // -a +c
    snprintf(reason, sizeof reason, "failed: %m");                    // +c
    snprintf(line, sizeof line, "%p %.*s%n", pointed_at, 1, shown, &length);  // +a +b
    printf("%p", &length);                                            // -b
    width = length;                                                   // $length
    width += line[0];                                                 // $line
    return width + reason[0];                                         // $reason
}
