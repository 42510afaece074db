// The members of a struct whose header is missing are told apart by name, and meet wherever the name is the same.
//? reach $_ --likely
#include "motor.h"
static motor_t *spare;
static void trim(motor_t *motor, int level) {
    motor->speed = level;                 // +
    motor->torque = level;                // -
    motor->label[0] = 'x';                // -
}
static void set(int *value) {
    *value = 3;                           // +
}
int main(int argc, char **argv) {
    motor_t *motor = motor_open();
    spare = motor_twin();
    trim(motor_current(), argc);
    set(&spare->speed);
    motor->torque = 2;                    // -
    motor_calibrate(motor);               // +
    return motor->speed;                  // $_
}
