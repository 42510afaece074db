// Functions of the program whose files are missing can call the C library too.
//? a: reach $optind
//? b: slice $next
//? c: slice $home
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
void parse_options(void), skip_header(void), load_settings(void);
int main(void) {
    parse_options();                  // +a
    int first = optind;               // $optind
    skip_header();                    // +b
    int next = getchar();             // $next
    load_settings();                  // +c
    char *home = getenv("HOME");      // $home
    return first + next + !home;
}
