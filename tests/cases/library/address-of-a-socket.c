// The addresses of sockets are taken for one another with no cast between them.
//? slice $port
void *malloc(unsigned long size);
struct sockaddr { short sa_family; char sa_data[14]; };
struct sockaddr_in { short sin_family, sin_port; int sin_addr; };
struct sockaddr_storage { short ss_family; char padding[126]; };
int accept(int socket, struct sockaddr *address, unsigned *size);
static int port_of(void *address) { return ((struct sockaddr_in *)address)->sin_port; }
int main(void) {
    struct sockaddr_storage *peer = malloc(sizeof *peer);
    unsigned size = sizeof *peer;
    accept(3, (struct sockaddr *)peer, &size);   // +
    int port = port_of(peer);
    return port;                                 // $port
}
