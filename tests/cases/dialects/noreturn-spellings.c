/* The write before a call that never returns cannot reach the end, in any spelling.
   A parameter's attribute says nothing of its function. */
//? slice $state --data-only
void gnu(void) __attribute__ ( (noreturn) );
_Noreturn void standard(void);
[[noreturn]] void bracketed(void);
__declspec(noreturn) void microsoft(void);
void ordinary(void (*fatal)(void) __attribute__((noreturn)));

int main(int argc, char **argv) {
    int state = 0;  // +
    if (argc == 1) { state = 1; gnu(); }  // -:state
    if (argc == 2) { state = 2; standard(); }  // -:state
    if (argc == 3) { state = 3; bracketed(); }  // -:state
    if (argc == 4) { state = 4; microsoft(); }  // -:state
    if (argc == 5) { state = 5; ordinary(0); }  // +:state
    return state;  // $state
}
