//? a: slice $touched
//? b: slice $chosen
int main(int argc, char **argv) {
    int touched = 0;
    int gate = argc > 2;                                     // +a -b
    int pick = argc > 4;                                     // -a +b
    gate && (touched = 1);                                   // +a -b
    int chosen = pick ? ({ int t = 3; t * t; }) : 0;         // $chosen -a
    return touched;                                          // $touched
}
