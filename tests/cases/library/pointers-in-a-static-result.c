// The text that a library's static struct points to is overwritten by its next call.
//? slice $initial
struct passwd { char *pw_name; };
struct passwd *getpwuid(unsigned user);
int main(int argc, char **argv) {
    char *name = getpwuid(0)->pw_name;
    getpwuid(argc);         // +
    char initial = *name;   // $initial
    return initial;
}
