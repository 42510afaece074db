// A table holds nine kinds of thing, and the header that tells which is a motor is missing. The member's name decides.
//? reach $_ --likely
#include "motor.h"
static int a, b, c, d, e, f, g, h, i;
static void *things[] = { &a, &b, &c, &d, &e, &f, &g, &h, &i };
static void trim(motor_t *motor, int level) {
    motor->speed = level;                 // +
}
int main(int argc, char **argv) {
    motor_t *motor = things[argc];
    trim(things[argc + 1], argc);
    a = 1;                                // -
    i = 2;                                // -
    return motor->speed;                  // $_
}
