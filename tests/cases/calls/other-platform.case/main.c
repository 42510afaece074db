//? slice $handle
int open_window(void);
int main(void) {
    int handle = open_window();          // $handle
    return handle;
}
