// The backend is switched off, so only a test defines `encrypt_block`. The rest is still the application's.
//? slice $sent
int send_token(void);
int main(void) {
    int sent = send_token();
    return sent;                      // $sent
}
