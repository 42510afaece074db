//? slice $number
int main(int argc, char **argv) {
    _Complex double number;
    double *real = &__real__ number, *imaginary = &__imag__ number;
    *real = argc;        // +
    *imaginary = 2;      // +
    double other = __real__ number;
    int last = 1;        // -
    last = 2;            // -
    return number == 0;  // $number
}
