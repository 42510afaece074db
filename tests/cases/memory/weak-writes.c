//? a: slice $element
//? b: slice $single
int main(int argc, char **argv) {
    int row[4], one, two, *either = argc ? &one : &two, *only = &two;
    row[0] = 1;                          // +a
    row[argc] = 2;                       // +a
    one = 3;                             // +a
    *either = 4;                         // +a -b
    two = 5;                             // -b
    *only = 6;                           // +b
    int element = row[0] + one;          // $element
    int single = two;                    // $single
    return element + single;
}
