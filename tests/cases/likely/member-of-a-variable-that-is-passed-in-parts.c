// The hero is passed as a whole and in parts. What is written to a part is read through the whole.
//? reach $side --likely
struct input { int side; };
struct sound { int volume; };
struct actor { int health; struct input input; struct sound sound; };
static struct actor hero;
static void load(struct input *input) {
    input->side = 5;                  // +
}
static void mute(struct sound *sound) {
    sound->volume = 0;                // -
}
static int step(struct actor *actor) {
    return actor->input.side;         // $side
}
int main(void) {
    load(&hero.input);
    mute(&hero.sound);
    return step(&hero);
}
