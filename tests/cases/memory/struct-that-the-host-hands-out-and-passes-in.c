// There is no main. The host that calls these functions also has `find_port`, and both ways lead to the same port.
//? a: reach $speed
//? b: reach $mode
struct port { int speed; int mode; };
struct port *find_port(int index);
void tune(int index) {
    find_port(index)->speed = 9600;   // +a
}
void reset(struct port *port) {
    port->mode = 0;                   // -a +b
}
int speed_of(struct port *port) {
    return port->speed;               // $speed
}
int mode_of(int index) {
    return find_port(index)->mode;    // $mode
}
