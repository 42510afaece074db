//? slice $scope
#include <netinet/in.h>
#include <sys/socket.h>
int main(int argc, char **argv) {
    struct sockaddr_in6 wanted = {0}, bound;
    socklen_t size = sizeof bound;
    wanted.sin6_scope_id = argc;                             // +
    int fd = socket(AF_INET6, SOCK_STREAM, 0);
    bind(fd, (struct sockaddr *)&wanted, sizeof wanted);     // +
    getsockname(fd, (struct sockaddr *)&bound, &size);       // +
    int scope = bound.sin6_scope_id;                         // $scope
    return scope;
}
