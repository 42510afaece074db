// Each vendor has its own way to say that the hardware calls a function.
//? slice $sum
static volatile int a, b, c, d, e, f, g, h, i, j, k, l, spare;
__attribute__((signal, used)) static void gnu(void) { a = 1; }    // +
void keil(void) interrupt TIMER_VECTOR using 2 { b = 1; }         // +
void sdcc(void) __critical __interrupt 4 __using(1) { c = 1; }    // +
static __interrupt void iar(void) { d = 1; }                      // +
void __interrupt(high_priority) xc8(void) { e = 1; }              // +
void interrupt low_priority hitech(void) { f = 1; }               // +
void __ISR(_TIMER_1_VECTOR, ipl2) xc32(void) { g = 1; }           // +
interrupt [TIM0_OVF] void codevision(void) { h = 1; }             // +
@far @interrupt void cosmic(void) { i = 1; }                      // +
void armcc(void) __irq { j = 1; }                                 // +
ISR(USART_RX_vect, ISR_NOBLOCK) { k = 1; }                        // +
#pragma interrupt c18
void c18(void) { l = 1; }                                         // +
void plain(void) { a = 2; }                                       // -
void other(void) interrupt 3 {
    spare = 1;                                                    // -
}
int main(void) {
    a = b = c = d = e = f = g = h = i = j = k = l = 0;
    int sum = a + b + c + d + e + f + g + h + i + j + k + l;      // +
    return sum;                                                   // $sum
}
