/* Each program calls the definition beside it. */
//? slice $port
int default_port(void);

int main(void) {
    int port = default_port();  // +
    return port;  // $port
}
