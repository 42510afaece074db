#include "../src/token.c"
int encrypt_block(int n) { return n; }
int main(void) { return send_token(); }
