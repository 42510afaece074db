#include "match.c"
int main(void) { return match(); }
