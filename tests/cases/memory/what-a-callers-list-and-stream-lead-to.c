// There is no main. A list of arguments holds the caller's pointers, and its stream may be the standard input.
//? a: reach $size
//? b: slice $next
#include <stdarg.h>
#include <stdio.h>
struct font { int size; };
void resize(int size, va_list fonts) {
    va_arg(fonts, struct font *)->size = size;   // +a
}
int size_of(struct font *font) {
    return font->size;                           // $size
}
void push_back(FILE *stream, int letter) {
    ungetc(letter, stream);                      // +b
}
int take(void) {
    int next = getchar();
    return next;                                 // $next
}
