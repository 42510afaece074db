//? a: slice $sum
//? b: slice $odd
int main(int argc, char **argv) {
    int sum = 0, odd = 0;
    for (int i = 0; i < argc; i++) {     // +a +b
        if (i == 9)                      // +a +b
            break;                       // +a +b
        sum += i;                        // +a -b
        if (i % 2 == 0)                  // -a +b
            continue;                    // -a +b
        odd++;                           // -a +b
    }
    argc = sum;                          // $sum
    return odd;                          // $odd
}
