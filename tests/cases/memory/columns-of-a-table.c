// A read of one member of a table rests on that member's constants, and on the table's first line for those left out.
//? a: slice $speed
//? b: slice $sound
struct monster { int health, speed; const char *sounds[2]; };
static struct monster monsters[] = {   // +a +b
    {                                  // -a -b
        100,                           // -a -b
        8,                             // +a -b
        { "growl", "roar" },           // -a +b
    },                                 // -a +b
    [2] = {                            // -b
        .speed = 12,                   // +a -b
        .health = 20,                  // -a -b
    },                                 // -a -b
    [3].speed = 4,                     // +a -b
};                                     // -b
int main(int argc, char **argv) {
    int speed = monsters[argc].speed;                 // $speed
    const char *sound = monsters[argc].sounds[1];     // $sound
    return speed + *sound;
}
