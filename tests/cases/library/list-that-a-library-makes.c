// What a library's fresh struct points to is the library's work too.
//? reach $_
struct sockaddr { short sa_family; };
struct addrinfo { struct sockaddr *ai_addr; };
int getaddrinfo(const char *host, const char *service, const struct addrinfo *hints, struct addrinfo **found);
int main(int argc, char **argv) {
    struct addrinfo *found;
    getaddrinfo(argv[1], 0, 0, &found);     // +
    struct sockaddr *address = found->ai_addr;
    return address->sa_family;              // $_
}
