/* Logs each pair of instructions of which the second read what the first had written.
 *
 * gcc's -fsanitize=thread calls a hook before every access to memory other than a plain local. This file takes the
 * place of the library behind those hooks, and appends "writer reader" in hexadecimal to the file $FLOWS.
 * A pair that is lost only weakens the evidence, while a false one accuses the slicer: so in doubt, forget. */
#include <fcntl.h>
#include <malloc.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

/* The program is not position-independent, so its code has 32-bit addresses. */
typedef uint32_t Site;
#define NOBODY 0
#define THIS_SITE ((Site)((uintptr_t)__builtin_return_address(0) - 1))

/* What is known of one byte of the program's memory. */
struct shadow {
    Site writer;
    unsigned char written;
};

#define ADDRESS_BITS 48
#define CHUNK_BITS 24
#define PAIR_CAPACITY 4194301 /* a prime */

static void *reserve(size_t bytes)
{
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        abort();
    return memory;
}

static struct shadow *shadow_of(const unsigned char *byte)
{
    static struct shadow **chunks;
    if (!chunks)
        chunks = reserve(sizeof *chunks << (ADDRESS_BITS - CHUNK_BITS));
    struct shadow **chunk = &chunks[(uintptr_t)byte >> CHUNK_BITS];
    if (!*chunk)
        *chunk = reserve(sizeof **chunk << CHUNK_BITS);
    return *chunk + (uintptr_t)byte % (1 << CHUNK_BITS);
}

static void log_once(Site writer, Site reader)
{
    static uint64_t seen[PAIR_CAPACITY];
    static int log = -1;
    uint64_t pair = (uint64_t)reader << 32 | writer;
    for (size_t at = pair % PAIR_CAPACITY; seen[at] != pair; at = (at + 1) % PAIR_CAPACITY) {
        if (seen[at] == 0) {
            seen[at] = pair;
            if (log < 0)
                log = open(getenv("FLOWS"), O_WRONLY | O_APPEND | O_CREAT, 0600);
            dprintf(log, "%x %x\n", writer, reader);
            return;
        }
    }
}

/* The C library writes without any hook. To notice that, each store's bytes are remembered, which can only be
 * done at the hook after it. */
static const unsigned char *store_start, *store_end;

static void remember_last_store(void)
{
    for (; store_start < store_end; store_start++)
        shadow_of(store_start)->written = *store_start;
}

static void attribute(const unsigned char *start, size_t size, Site writer)
{
    remember_last_store();
    for (const unsigned char *byte = start; byte < start + size; byte++)
        shadow_of(byte)->writer = writer;
    if (writer != NOBODY) {
        store_start = start;
        store_end = start + size;
    }
}

static void load(const unsigned char *start, size_t size, Site reader)
{
    remember_last_store();
    Site writer = shadow_of(start)->writer;
    for (const unsigned char *byte = start; byte < start + size; byte++) {
        const struct shadow *shadow = shadow_of(byte);
        if (shadow->writer != writer || shadow->written != *byte)
            return;
    }
    if (writer != NOBODY)
        log_once(writer, reader);
}

#define HOOKS(size) \
    void __tsan_read##size(const void *address) { load(address, size, THIS_SITE); } \
    void __tsan_write##size(const void *address) { attribute(address, size, THIS_SITE); }
HOOKS(1)
HOOKS(2)
HOOKS(4)
HOOKS(8)

void __tsan_write16(const void *address) { attribute(address, 16, THIS_SITE); }
void __tsan_write_range(const void *address, size_t size) { attribute(address, size, THIS_SITE); }

/* Copying a structure also reads its padding, and members that nobody will look at. */
void __tsan_read16(void) { remember_last_store(); }
void __tsan_read_range(void) { remember_last_store(); }

void __tsan_init(void) {}
void __tsan_func_exit(void) { remember_last_store(); }

/* A new frame holds what older ones left behind. */
void __tsan_func_entry(void)
{
    unsigned char **frame = __builtin_frame_address(0);
    attribute((unsigned char *)frame, *frame - (unsigned char *)frame, NOBODY);
}

/* The linker's --wrap sends the program's calls of these here. */
#define WRAP(result, name, parameters, arguments, first) \
    result __real_##name parameters; \
    result __wrap_##name parameters { first; return __real_##name arguments; }

WRAP(void *, memcpy, (void *to, const void *from, size_t size), (to, from, size), attribute(to, size, THIS_SITE))
WRAP(void *, memmove, (void *to, const void *from, size_t size), (to, from, size), attribute(to, size, THIS_SITE))
WRAP(void *, memset, (void *to, int byte, size_t size), (to, byte, size), attribute(to, size, THIS_SITE))
WRAP(void *, realloc, (void *old, size_t size), (old, size), attribute(old, malloc_usable_size(old), NOBODY))
WRAP(void, free, (void *old), (old), attribute(old, malloc_usable_size(old), NOBODY))
