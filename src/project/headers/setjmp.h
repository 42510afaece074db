#pragma once

typedef struct __jmp_buf_tag { long __registers[25]; } jmp_buf[1], sigjmp_buf[1];

int setjmp(jmp_buf), _setjmp(jmp_buf), sigsetjmp(sigjmp_buf, int);
_Noreturn void longjmp(jmp_buf, int);
_Noreturn void _longjmp(jmp_buf, int);
_Noreturn void siglongjmp(sigjmp_buf, int);
