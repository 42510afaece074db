// Unknown code has the structs that it hands out, and so all that is linked from them.
//? a: slice $width
//? b: slice $clicks
//? c: slice $initial
struct frame { int width; };
struct window { struct frame *frame; int *counter; char *title; };
struct window *open_window(void);
void resize(void), dispatch(void), retitle(void);
static int count;
int main(void) {
    struct window *window = open_window();
    struct frame *frame = window->frame;
    char *title = window->title;
    window->counter = &count;
    resize();                   // +a
    int width = frame->width;   // $width
    dispatch();                 // +b
    int clicks = count;         // $clicks
    retitle();                  // +c
    char initial = *title;      // $initial
    return width + clicks + initial;
}
