int encrypt_block(int);
int send_token(void) {
    return encrypt_block(7);          // +
}
