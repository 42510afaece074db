#pragma once

void warn(const char *, ...), warnx(const char *, ...);
_Noreturn void err(int, const char *, ...);
_Noreturn void errx(int, const char *, ...);
