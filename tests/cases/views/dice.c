//? dice $gross --minus $net
int main(int argc, char **argv) {
    int price = argc * 10;               // -
    int net = price - 2;                 // -
    int tax = 19;                        // +
    int gross = net + tax;               // +
    argc = net;                          // $net
    return gross;                        // $gross
}
