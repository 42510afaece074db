//? slice $released
int released;
static void release(int *handle) { released = *handle; }  // +

int main(int argc, char **argv) {
    {
        __attribute__((cleanup(release))) int handle = 1;
        int other = 2;  // -
        handle = argc;  // +
    }
    return released;  // $released
}
