// Start-up code in assembly knows handlers by their names, and the user can name others.
//? slice $sum
static volatile int dma, fault, timer, edge;
void DMA1_Stream0_IRQHandler(void) { dma = 1; }  // +
void HardFault_Handler(void) { fault = 1; }      // +
void TC3_Handler(void) { timer = 1; }            // +
void on_rising_edge(void) { edge = 1; }          // +
void on_idle(void) { edge = 2; }                 // -
void Error_Handler(void) { fault = 2; }          // -
void HAL_DMA_IRQHandler(int *unit) { dma = 2; }  // -
int main(void) {
    int sum = dma + fault + timer + edge;        // +
    return sum;                                  // $sum
}
