//? a: slice $message
//? b: slice $hour
#include <ctype.h>
#include <string.h>
#include <time.h>
int main(int argc, char **argv) {
    time_t early = 1;
    time_t late = argc;                  // -a +b
    const char *text = strerror(argc);   // +a -b
    struct tm *parts = gmtime(&early);
    ctime(&late);                        // -a +b
    parts->tm_sec = 0;
    isalpha(argc);                       // -a -b
    char message = *text;                // $message
    int hour = parts->tm_hour;           // $hour
    return message + hour;
}
