// A library function that may be its own callback ends the analysis all the same, and runs the other callbacks.
//? reach $_
int event_dispatch(void);
void event_set(void *event, int descriptor, short flags, void (*callback)(), void *data);
static int count;
static void tick(int descriptor, short flags, void *data) { count++; }   // +
int main(void) {
    char event[128];
    event_set(event, 0, 0, (void (*)())event_dispatch, 0);
    event_set(event, 1, 0, tick, 0);
    event_dispatch();
    return count;   // $_
}
