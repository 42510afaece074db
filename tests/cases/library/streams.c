//? a: slice $second
//? b: slice $_
#include <stdio.h>
int main(int argc, char **argv) {
    int first, second;
    puts("two numbers?");                // -a -b
    scanf("%d", &first);                 // +a -b
    scanf("%d", &second);                // +a -b
    printf("%d\n", second);              // $second -b
    printf("%d\n", argc);                // $_ +b
}
