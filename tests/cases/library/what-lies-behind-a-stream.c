// A stream leads to its file or its buffer, also where all streams count as one struct.
//? a: slice $stored
//? b: slice $printed
typedef struct _IO_FILE { int flags; char *position; } FILE;
FILE *fopen(const char *path, const char *mode), *fmemopen(void *buffer, unsigned long size, const char *mode);
int fputs(const char *text, FILE *stream), open(const char *path, int flags);
long read(int descriptor, void *buffer, unsigned long size);
static char text[8];
int main(void) {
    char byte;
    FILE *file = fopen("number", "w");
    fputs("41", file);                         // +a
    read(open("number", 0), &byte, 1);
    char stored = byte;                        // $stored
    FILE *memory = fmemopen(text, 8, "w");
    fputs("42", memory);                       // +b
    char printed = text[0];                    // $printed
    return stored + printed;
}
