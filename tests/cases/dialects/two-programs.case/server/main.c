int default_port(void);

int main(void) {
    return default_port();  // -
}
