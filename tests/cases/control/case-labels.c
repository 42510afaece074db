//? p: slice $size
//? a: slice $size --jumps augmented
int main(int argc, char **argv) {
    int size = 0, colour = 0;
    switch (argc) {                      // +p +a
    case 1:                              // +p +a
        size = 1;                        // +p +a
        break;                           // +p +a
    case 2:                              // +p +a
        size = 2;                        // +p +a
    case 3:
        colour = 3;                      // -p -a
    }
    argc = size;                         // $size
    return colour;
}
