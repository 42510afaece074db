#include "../finish.c"
int main(void) { return finish(); }
