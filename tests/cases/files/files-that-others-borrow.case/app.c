// A test, a tool and a variant each include a file that the application is linked with too.
//? slice $total
int finish(void), match(void), digest(void), wide_digest(void);
int main(void) {
    int total = finish() + match() + digest() + wide_digest();
    return total;                     // $total
}
