//? slice $number
#include <stdio.h>
int main(void) {
    int number = 0;
    FILE *out = fopen("number", "w");
    fputs("41", out);                    // +
    fclose(out);                         // +
    FILE *in = fopen("number", "r");
    fscanf(in, "%d", &number);           // +
    return number;                       // $number
}
