#pragma once

#define complex _Complex
#define _Complex_I 1.0iF
#define I _Complex_I

#define __COMPLEX_FUNCTIONS(T, s)                                                                                     \
    T creal##s(T _Complex), cimag##s(T _Complex), cabs##s(T _Complex), carg##s(T _Complex);                           \
    T _Complex conj##s(T _Complex), cexp##s(T _Complex), clog##s(T _Complex), csqrt##s(T _Complex),                   \
        csin##s(T _Complex), ccos##s(T _Complex), cpow##s(T _Complex, T _Complex);
__COMPLEX_FUNCTIONS(double, )
__COMPLEX_FUNCTIONS(float, f)
__COMPLEX_FUNCTIONS(long double, l)
