// Unknown code follows the pointers in a struct that is too large to be passed member by member.
//? slice $status
struct options { int verbosity, retries; };
struct request { char name[64]; union { int number; float share; } amount; struct options *options[2]; };
int submit(struct request request);
static struct options options;
int main(int argc, char **argv) {
    struct request request;
    request.options[1] = &options;
    options.verbosity = argc;       // +
    int status = submit(request);
    return status;                  // $status
}
