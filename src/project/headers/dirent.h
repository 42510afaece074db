#pragma once
#include <sys/types.h>

typedef struct __dirstream DIR;
struct dirent { ino_t d_ino; unsigned char d_type; char d_name[256]; };

DIR *opendir(const char *);
struct dirent *readdir(DIR *);
int closedir(DIR *), dirfd(DIR *);
void rewinddir(DIR *);

#define DT_UNKNOWN 0
#define DT_DIR 4
#define DT_REG 8
#define DT_LNK 10
