#pragma once
#include <stdio.h>

typedef unsigned wint_t;
typedef struct { int __state[2]; } mbstate_t;

size_t wcslen(const wchar_t *), mbrtowc(wchar_t *, const char *, size_t, mbstate_t *);
size_t wcrtomb(char *, wchar_t, mbstate_t *);
wchar_t *wcscpy(wchar_t *, const wchar_t *), *wcsncpy(wchar_t *, const wchar_t *, size_t);
wchar_t *wcscat(wchar_t *, const wchar_t *), *wcsdup(const wchar_t *), *wcsstr(const wchar_t *, const wchar_t *);
wchar_t *wcschr(const wchar_t *, wchar_t), *wcsrchr(const wchar_t *, wchar_t);
wchar_t *wmemcpy(wchar_t *, const wchar_t *, size_t), *wmemset(wchar_t *, wchar_t, size_t);
int wcscmp(const wchar_t *, const wchar_t *), wcsncmp(const wchar_t *, const wchar_t *, size_t), wcwidth(wchar_t);
int wprintf(const wchar_t *, ...), fwprintf(FILE *, const wchar_t *, ...);
int swprintf(wchar_t *, size_t, const wchar_t *, ...);
int iswalnum(wint_t), iswalpha(wint_t), iswdigit(wint_t), iswlower(wint_t), iswprint(wint_t), iswspace(wint_t);
int iswupper(wint_t);
wint_t towlower(wint_t), towupper(wint_t), fgetwc(FILE *), fputwc(wchar_t, FILE *);

#define WEOF 0xffffffffU
#define WCHAR_MAX __WCHAR_MAX__
