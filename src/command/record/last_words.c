/* Preloaded into the command that `santoku record` runs. A process writes its coverage counters only when it exits
 * normally. This makes it write them before a signal, a sanitizer or _exit() ends it too, and notes where it was.
 * The process still ends as it would have. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <unwind.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define NEXT(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

enum { MOST_FRAMES = 64, SECONDS_TO_WRITE = 20 };

/* Not SIGINT: Ctrl-C abandons the recording. */
static const int deadly[] = {SIGABRT, SIGALRM, SIGBUS, SIGFPE,  SIGHUP,  SIGILL,  SIGPIPE,
                             SIGQUIT, SIGSEGV, SIGSYS, SIGTERM, SIGTRAP, SIGXCPU, SIGXFSZ};

void __sanitizer_set_death_callback(void (*)(void)) __attribute__((weak));

/* The child of vfork() shares its parent's counters, and is told by having another id than this. */
static pid_t owner;
static volatile int is_dying, killer;
static volatile pthread_t dying_thread;
static char stack_file[PATH_MAX];

/* Writing the counters allocates, and a crash may have wrecked the heap. */

static char spare[1 << 24] __attribute__((aligned(16)));
static size_t spare_used;

static int is_spare(const void *block)
{
    return (const char *)block >= spare && (const char *)block < spare + sizeof spare;
}

static void *take_spare(size_t size)
{
    size_t whole = (size + 31) & ~(size_t)15;
    size_t start = size < sizeof spare ? __sync_fetch_and_add(&spare_used, whole) : sizeof spare;
    if (start + whole > sizeof spare)
        return NULL;
    *(size_t *)(spare + start) = size;
    return spare + start + 16;
}

#ifdef __GLIBC__
void *malloc(size_t size)
{
    static void *(*real)(size_t);
    static volatile int is_looking;
    void *block;
    if ((is_dying || (is_looking && !real)) && (block = take_spare(size)))
        return block;
    if (!real) {
        is_looking = 1;
        real = NEXT(malloc);
    }
    return real(size);
}

void *realloc(void *old, size_t size)
{
    static void *(*real)(void *, size_t);
    if (!old || is_spare(old)) {
        size_t kept = old ? *(size_t *)((char *)old - 16) : 0;
        void *block = malloc(size);
        return block && kept ? memcpy(block, old, kept < size ? kept : size) : block;
    }
    if (!real)
        real = NEXT(realloc);
    return real(old, size);
}

void free(void *block)
{
    static void (*real)(void *);
    if (!block || is_dying || is_spare(block))
        return;
    if (!real)
        real = NEXT(free);
    real(block);
}
#endif

/* Loaded objects */

static int holds(const struct dl_phdr_info *object, ElfW(Addr) address)
{
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *part = &object->dlpi_phdr[i];
        if (part->p_type == PT_LOAD && address - object->dlpi_addr - part->p_vaddr < part->p_memsz)
            return 1;
    }
    return 0;
}

/* The symbols of gcc's and clang's runtimes are hidden, but both name this variable. */
static int has_counters(const struct dl_phdr_info *object)
{
    static const char sign[] = "GCOV_PREFIX_STRIP";
    for (int i = 0; i < object->dlpi_phnum && !holds(object, (ElfW(Addr))sign); i++) {
        const ElfW(Phdr) *part = &object->dlpi_phdr[i];
        if (part->p_type == PT_LOAD && (part->p_flags & (PF_R | PF_W)) == PF_R &&
            memmem((void *)(object->dlpi_addr + part->p_vaddr), part->p_filesz, sign, sizeof sign))
            return 1;
    }
    return 0;
}

/* Both runtimes write from a destructor that is to run last, and so stands first. Calling only that leaves out the
 * program's own clean-up, which a crash does not run. A sanitizer puts destructors of its own before it. */
static int write_counters(struct dl_phdr_info *object, size_t size, void *unused)
{
    void (**destructors)(void) = NULL;
    size_t count = 0;
    if (!has_counters(object))
        return 0;
    for (int i = 0; i < object->dlpi_phnum; i++) {
        if (object->dlpi_phdr[i].p_type != PT_DYNAMIC)
            continue;
        for (ElfW(Dyn) *entry = (void *)(object->dlpi_addr + object->dlpi_phdr[i].p_vaddr); entry->d_tag; entry++) {
            if (entry->d_tag == DT_FINI_ARRAY)
                destructors = (void *)(object->dlpi_addr + entry->d_un.d_ptr);
            if (entry->d_tag == DT_FINI_ARRAYSZ)
                count = entry->d_un.d_val / sizeof *destructors;
        }
    }
    for (size_t i = 0; i < count && (i == 0 || __sanitizer_set_death_callback); i++)
        destructors[i]();
    return 0;
}

/* The stack */

struct stack {
    ElfW(Addr) frames[MOST_FRAMES];
    int count, file;
};

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *context, void *data)
{
    struct stack *stack = data;
    int is_exact;
    ElfW(Addr) address = _Unwind_GetIPInfo(context, &is_exact);
    stack->frames[stack->count++] = address - !is_exact;
    return stack->count < MOST_FRAMES ? _URC_NO_REASON : _URC_END_OF_STACK;
}

/* A line for each frame in code with counters: process, depth, the function that it called, address, object. */
static int write_frames(struct dl_phdr_info *object, size_t size, void *data)
{
    static char program[PATH_MAX], line[2 * PATH_MAX];
    struct stack *stack = data;
    int is_checked = 0;
    for (int depth = 1; depth < stack->count; depth++) {
        Dl_info callee;
        if (!holds(object, stack->frames[depth]))
            continue;
        if (!is_checked++ && (!has_counters(object) || readlink("/proc/self/exe", program, PATH_MAX - 1) < 0))
            break;
        if (!dladdr((void *)stack->frames[depth - 1], &callee) || !callee.dli_sname)
            callee.dli_sname = "?";
        snprintf(line, sizeof line, "%d %d %s %lx %s\n", (int)owner, depth, callee.dli_sname,
                 (unsigned long)(stack->frames[depth] - object->dlpi_addr),
                 *object->dlpi_name ? object->dlpi_name : program);
        if (stack->file < 0)
            stack->file = open(stack_file, O_WRONLY | O_CREAT | O_APPEND, 0600);
        if (write(stack->file, line, strlen(line)) < 0)
            break;
    }
    return 0;
}

static void write_stack(void)
{
    struct stack stack = {.file = -1};
    _Unwind_Backtrace(add_frame, &stack);
    dl_iterate_phdr(write_frames, &stack);
}

/* Endings */

static void say_last_words(void)
{
    if (getpid() != owner || __sync_lock_test_and_set(&is_dying, 1))
        return;
    dying_thread = pthread_self();
    /* The process may have died holding a lock that writing needs. */
    alarm(SECONDS_TO_WRITE);
    dl_iterate_phdr(write_counters, NULL);
    write_stack();
}

static void die(int number)
{
    struct sigaction usual = {.sa_handler = SIG_DFL};
    __sync_bool_compare_and_swap(&killer, 0, number);
    if (is_dying && number != SIGALRM && !pthread_equal(dying_thread, pthread_self()))
        sleep(SECONDS_TO_WRITE);
    say_last_words();
    NEXT(sigaction)(killer, &usual, NULL);
    sigaddset(&usual.sa_mask, killer);
    sigprocmask(SIG_UNBLOCK, &usual.sa_mask, NULL);
    raise(killer);
}

void _exit(int status)
{
    say_last_words();
    for (;;)
        syscall(SYS_exit_group, status);
}

void _Exit(int status) __attribute__((alias("_exit")));

/* To the program, `die` is the default action. So it stays in place when a handler resets and raises its signal. */
int sigaction(int number, const struct sigaction *wanted, struct sigaction *old)
{
    static int (*real)(int, const struct sigaction *, struct sigaction *);
    struct sigaction ours = {.sa_handler = die, .sa_flags = SA_ONSTACK};
    int result;
    for (size_t i = 0; i < COUNT(deadly); i++)
        if (deadly[i] == number && wanted && wanted->sa_handler == SIG_DFL)
            wanted = &ours;
    if (!real)
        real = NEXT(sigaction);
    result = real(number, wanted, old);
    if (result == 0 && old && old->sa_handler == die)
        old->sa_handler = SIG_DFL, old->sa_flags = 0;
    return result;
}

void (*signal(int number, void (*handler)(int)))(int)
{
    struct sigaction wanted = {.sa_handler = handler, .sa_flags = SA_RESTART}, old;
    return sigaction(number, &wanted, &old) == 0 ? old.sa_handler : SIG_ERR;
}

static void take_ownership(void)
{
    owner = getpid();
}

__attribute__((constructor)) static void begin(void)
{
    /* A stack that overflowed has no room for a handler. */
    static char room[1 << 18];
    stack_t own = {.ss_sp = room, .ss_size = sizeof room}, present;
    const char *path = getenv("SANTOKU_STACKS");
    strncpy(stack_file, path ? path : "", sizeof stack_file - 1);
    take_ownership();
    pthread_atfork(NULL, NULL, take_ownership);
    if (sigaltstack(NULL, &present) == 0 && present.ss_flags & SS_DISABLE)
        sigaltstack(&own, NULL);
    for (size_t i = 0; i < COUNT(deadly); i++) {
        struct sigaction action;
        if (sigaction(deadly[i], NULL, &action) == 0 && action.sa_handler == SIG_DFL)
            sigaction(deadly[i], &action, NULL);
    }
    if (__sanitizer_set_death_callback)
        __sanitizer_set_death_callback(say_last_words);
}

/* The callers of exit() are cut short too. */
__attribute__((destructor)) static void end(void)
{
    if (!is_dying)
        write_stack();
}
