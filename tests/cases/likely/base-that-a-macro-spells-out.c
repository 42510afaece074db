// Each codec's struct starts with the members of the base, by which the registry sets them. Codecs do not share them.
//? reach $_ --likely
#define CODEC_HEAD int id; int slots; const char *name
struct codec { CODEC_HEAD; };
struct audio { CODEC_HEAD; int rate; };
struct video { CODEC_HEAD; int width; };
void *lookup(int index);
static void reserve(void *state, int wanted) {
    struct codec *codec = state;
    codec->slots = wanted;                // +
}
int main(int argc, char **argv) {
    struct audio *audio = lookup(0);
    struct video *video = lookup(1);
    reserve(lookup(argc), argc);
    video->slots = 4;                     // -
    return audio->slots;                  // $_
}
