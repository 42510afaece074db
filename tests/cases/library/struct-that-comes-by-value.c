// Unknown code has what a large struct points to, also where it returns one or passes one to a callback.
//? a: slice $width
//? b: slice $pitch
struct frame { int width; };
struct tone { int pitch; };
struct view { char name[64]; union { int number; float share; } zoom; struct frame *frame; };
struct note { char name[64]; union { int number; float share; } length; struct tone *tone; };
struct view current_view(void);
void on_note(void (*listener)(struct note)), resize(void), retune(void);
static struct tone *heard;
static void listen(struct note note) { heard = note.tone; }
int main(void) {
    struct view view = current_view();
    struct frame *frame = view.frame;
    on_note(listen);
    struct tone *tone = heard;
    resize();                   // +a
    int width = frame->width;   // $width
    retune();                   // +b
    int pitch = tone->pitch;    // $pitch
    return width + pitch;
}
