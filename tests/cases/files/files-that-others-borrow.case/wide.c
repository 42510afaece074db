#define digest wide_digest
#include "digest.c"
