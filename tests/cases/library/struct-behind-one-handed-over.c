// Unknown code follows the pointers to structs in what it is handed.
//? a: slice $status
//? b: slice $retries
struct options { int verbosity, retries; };
struct request { int number; struct options *options; };
int submit(struct request *request);
static struct options options;
static struct request request;
int main(int argc, char **argv) {
    request.options = &options;
    options.verbosity = argc;        // +a
    int status = submit(&request);   // +b
    int retries = options.retries;   // $retries
    return status + retries;         // $status
}
