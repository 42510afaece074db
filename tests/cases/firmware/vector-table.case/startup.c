// A table in a section names handlers in other files. The handler of a reset starts main, and interrupts nothing.
int main(void);
void on_button(void);
extern int clock_rate;
static void on_reset(void) {
    clock_rate = 8;  // +
    main();
}
struct vectors { void *stack; void (*handlers[2])(void); };
const struct vectors table __attribute__((section(".vectors"))) = {0, {on_reset, on_button}};
