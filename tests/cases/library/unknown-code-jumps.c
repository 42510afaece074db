//? slice $buffer
#include <setjmp.h>
#include <stdlib.h>
jmp_buf *decoder_rescue(void);
void decode(void);
int main(void) {
    char *volatile buffer = 0;
    if (setjmp(*decoder_rescue())) {
        free(buffer);                    // $buffer
        return 1;
    }
    buffer = malloc(9);                  // +
    decode();                            // +
    return 0;
}
