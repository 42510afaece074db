// What is assigned to is no array, so a call that is handed it does not write it. What never is may be one.
//? reach $_ --likely
#include <missing/port.h>
struct link { port_t port; port_id_t id; int retries; };
int main(void) {
    struct link link;
    port_t spare = port_open(2);      // +
    port_id_t own = { 0 };
    link.port = port_open(1);         // +
    link.session = port_session();    // -
    port_flush(link.port);            // -
    port_flush(spare);                // -
    session_close(link.session);      // -
    port_name(link.id);               // +
    port_name(own);                   // +
    link.retries = 3;                 // +
    return (link.port == spare) + link.id[0] + own[0] + link.retries;   // $_
}
