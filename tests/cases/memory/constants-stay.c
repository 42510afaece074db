// Neither unknown code nor assembly without operands writes a constant or a variable that it does not name.
//? reach $_
void consume(const int *values);
static int hidden;
int main(void) {
    const int primes[] = {2, 3};  // +
    hidden = 1;                   // +
    consume(primes);              // -
    __asm__ volatile("nop");      // -
    return primes[1] + hidden;    // $_
}
