// The settings are also read as a whole. Asked at a write or an address, the answer is still about the one member.
//? a: defs $path --likely
//? b: reach $port --likely
struct settings { const char *path; int port; int retries; };
int checked(const int *number) { return *number > 0; }
void set_path(struct settings *settings, const char *to) {
    settings->path = to;              // $path +a -b
}
void reset(struct settings *settings) {
    settings->path = "";              // +a
    settings->port = 80;              // -a +b
    settings->retries = 3;            // -a -b
}
void save(struct settings *to, const struct settings *from) {
    *to = *from;                      // +a
}
int is_valid(struct settings *settings) {
    return checked(&settings->port);  // $port
}
