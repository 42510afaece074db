// The example calls the setter and not the getter. Whoever calls the getter can call the setter too.
//? reach $_
#include <stdlib.h>
struct meter { int value; int unit; };
struct meter *meter_new(void) { return malloc(sizeof(struct meter)); }
void meter_set(struct meter *meter, int value) {
    meter->value = value;             // +
    meter->unit = 1;                  // -
}
int meter_get(struct meter *meter) {
    return meter->value;              // $_
}
int main(void) {
    meter_set(meter_new(), 1);
    return 0;
}
