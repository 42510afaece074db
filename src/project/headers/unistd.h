#pragma once
#include <sys/types.h>

extern char *optarg;
extern int optind, opterr, optopt;

ssize_t read(int, void *, size_t), pread(int, void *, size_t, off_t), readlink(const char *, char *, size_t);
ssize_t write(int, const void *, size_t), pwrite(int, const void *, size_t, off_t);
ssize_t readv(int, const struct iovec *, int), writev(int, const struct iovec *, int);
off_t lseek(int, off_t, int);
int close(int), dup(int), dup2(int, int), pipe(int *), fsync(int), ftruncate(int, off_t), isatty(int);
int access(const char *, int), chdir(const char *), rmdir(const char *), unlink(const char *);
int link(const char *, const char *), symlink(const char *, const char *);
int chown(const char *, uid_t, gid_t), fchown(int, uid_t, gid_t), gethostname(char *, size_t);
int execl(const char *, const char *, ...), execlp(const char *, const char *, ...);
int execv(const char *, char *const *), execvp(const char *, char *const *);
int execve(const char *, char *const *, char *const *), getopt(int, char *const *, const char *);
int usleep(useconds_t), pause(void);
unsigned sleep(unsigned), alarm(unsigned);
char *getcwd(char *, size_t);
long sysconf(int);
pid_t fork(void), getpid(void), getppid(void), setsid(void);
uid_t getuid(void), geteuid(void);
gid_t getgid(void), getegid(void);
_Noreturn void _exit(int);

#define _POSIX_VERSION 200809L
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
#define _SC_PAGESIZE 30
#define _SC_NPROCESSORS_ONLN 84
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
