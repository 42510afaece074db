/* Writing one part of a complex number leaves the other. */
//? slice $z
int main(int argc, char **argv) {
    _Complex double z;
    double other = 0;  // -
    __imag__ z = argc;  // +
    __real__ z = 2;  // +
    return z != 0;  // $z
}
