// A pointer to the byte that starts each kind of object is cast to all kinds, which does not put them in one another.
//? l: reach $_ --likely
//? w: reach $_
struct server { char kind, state; };
struct client { char kind, name[7]; };
void *find(int number);
static struct server *as_server(char *kind) { return *kind == 's' ? (struct server *)kind : 0; }
int main(void) {
    struct server *server = find(1);
    struct client *client = find(2), blank = {0};
    server->state = 1;                        // +l +w
    *client = blank;                          // -l +w
    as_server(&client->kind);
    return as_server(&server->kind)->state;   // $_
}
