// There is no main. The outside caller can pass back a member of what it gets, and what that points to.
//? a: reach $level
//? b: reach $port
//? c: reach $id
//? d: reach $level#2
struct log { int level; };
struct peer { long port; };
struct app { short id; struct log log; struct peer *peer; };
static struct peer first;
static struct app shown = { .peer = &first };
static struct log secret;
struct app *app(void) { return &shown; }
void set_level(struct log *log) {
    log->level = 1;                   // +a -b -d
}
void set_port(struct peer *peer) {
    peer->port = 2;                   // -a +b
}
void set_short(short *to) {
    *to = 3;                          // -b +c
}
int level(void) {
    return shown.log.level;           // $level
}
long port(void) {
    return first.port;                // $port
}
int id(void) {
    return shown.id;                  // $id
}
int secret_level(void) {
    return secret.level;              // $level#2
}
