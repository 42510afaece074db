#pragma once

typedef float float_t;
typedef double double_t;

#define __REAL_FUNCTIONS(T, s)                                                                                        \
    T acos##s(T), asin##s(T), atan##s(T), cos##s(T), sin##s(T), tan##s(T), acosh##s(T), asinh##s(T), atanh##s(T),     \
        cosh##s(T), sinh##s(T), tanh##s(T), exp##s(T), exp2##s(T), expm1##s(T), log##s(T), log10##s(T), log1p##s(T),  \
        log2##s(T), logb##s(T), cbrt##s(T), fabs##s(T), sqrt##s(T), erf##s(T), erfc##s(T), lgamma##s(T),              \
        tgamma##s(T), ceil##s(T), floor##s(T), nearbyint##s(T), rint##s(T), round##s(T), trunc##s(T);                 \
    T atan2##s(T, T), hypot##s(T, T), pow##s(T, T), fmod##s(T, T), remainder##s(T, T), copysign##s(T, T),             \
        nextafter##s(T, T), fdim##s(T, T), fmax##s(T, T), fmin##s(T, T), fma##s(T, T, T);                             \
    T frexp##s(T, int *), ldexp##s(T, int), modf##s(T, T *), scalbn##s(T, int), remquo##s(T, T, int *),               \
        nan##s(const char *);                                                                                         \
    long lrint##s(T), lround##s(T);                                                                                   \
    long long llrint##s(T), llround##s(T);                                                                            \
    int ilogb##s(T);
__REAL_FUNCTIONS(double, )
__REAL_FUNCTIONS(float, f)
__REAL_FUNCTIONS(long double, l)

#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define HUGE_VAL 1e999
#define HUGE_VALF 1e999F
#define HUGE_VALL 1e9999L
#define INFINITY HUGE_VALF
#define NAN (0.0F/0.0F)
#define M_E 2.718281828459045
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_SQRT2 1.4142135623730951
