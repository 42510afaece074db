/* Corners of the preprocessor, for comparison with the system's. It need not compile. */
#define EMPTY
#define SAME(x) x
#define QUOTE(x) #x
#define SHOW(x) QUOTE(x)
#define JOIN(a, b) a##b
#define GLUE(a, b) JOIN(a, b)
#define TRIPLE(a, b, c) a ## b ## c

#define self self + 1
#define ping pong
#define pong ping
#define call(x) call(x) again
#define again call
self ping pong call(1)(2) SAME(self) SAME(SAME)(3) SAME(SAME(SAME))(4)

#define LATER(f) f EMPTY
#define OPEN (
#define HALF SAME(5
LATER(SAME)(6) SAME(LATER(SAME)(7)) SAME OPEN 8) HALF + 1) SAME
(9) SAME;

QUOTE(  a  +b   "c\n" '"' ) QUOTE() SHOW(self) SHOW(SAME( x )y) QUOTE(a/**/b) SHOW(- EMPTY-) QUOTE(two
lines)
JOIN(a, 1) JOIN(1, e) JOIN(<<, =) JOIN(, b) JOIN(a, ) JOIN(,) JOIN(L, "w") JOIN(SA, ME)(10) JOIN(self, EMPTY)
GLUE(line, __LINE__) GLUE(n, __COUNTER__) GLUE(n, __COUNTER__) JOIN(a b, c d) JOIN(1., 5)
TRIPLE(a, , c) TRIPLE(, , c) TRIPLE(, , ) TRIPLE(-, , >)

#define LOG(format, ...) print(format, ## __VA_ARGS__)
#define NAMED(rest...) list(rest) #rest
#define MAYBE(a, ...) a __VA_OPT__(: __VA_ARGS__ JOIN(a, 2))
#define PICK(a, b, c, n, ...) n
#define COUNT(...) PICK(__VA_ARGS__, 3, 2, 1)
#define NOTHING() none
LOG("a") LOG("a", self, (1, 2)) NAMED() NAMED(1, 2) MAYBE(x) MAYBE(x, EMPTY) MAYBE(x, y, z)
COUNT(a) COUNT(a, (b, c)) COUNT(a, b, c) NOTHING() NOTHING

SAME(before
#ifdef EMPTY
     taken
#else
     left
#endif
     after)

#define HAS_EMPTY defined(EMPTY)
#if HAS_EMPTY && !defined MISSING && -1 < 0 && -1 > 0u && (2 || 1 / 0) && 'a' == 97 && '\n' == 10 && MISSING == 0
yes1
#endif
#if 0x10 >> 2 == 04 && -7 / 2 == -3 && -7 % 2 == -1 && (1 ? 2 : 3) == 2 && ~0u == 18446744073709551615u && -8 >> 1 == -4
yes2
#endif
#if 1 - 1 - 1 == -1 && (0 ? 1 : 0 ? 2 : 3) == 3 && (1 | 2 ^ 3 & 4) == 3
yes3
#elif 1 / 0
no
#endif
#if 0
it's not read
#if 1
#else
#endif
#elif __has_include(<stddef.h>) && !__has_include("no such file.h")
yes4
#else
no
#endif

#pragma push_macro("self")
#undef self
self
#pragma pop_macro("self")
self
  #  define SPL\
IT sp\
liced // a comment \
that goes on
SPLIT
%:define DIGRAPH 1
DIGRAPH
#
#line 500
__LINE__

#line 010 "dir/other.y"
__LINE__ __FILE__

#define COMMA_BEFORE(first, ...) f(first, ##__VA_ARGS__)
#define ONLY_REST(...) f(0, ##__VA_ARGS__)
COMMA_BEFORE(1) COMMA_BEFORE(1,) COMMA_BEFORE(1, 2) ONLY_REST() ONLY_REST(1)
#if 'a\n' == 24842 && '\1\02' == 258 && L'\377' == 255 && U'a' - 98 > 0 && (4 << -1) == 2 && (0u, -1) < 0
yes5
#endif
#if true
true_is_a_keyword
#endif
#if '\377' < 0
char_is_signed
#endif

#define WANTED cold
__has_attribute(WANTED) __has_attribute(__packed__) __has_attribute(musttail) __has_attribute(counted_by)
__has_attribute(no_such_thing) __has_attribute(const) __has_attribute(no_stack_protector)
__has_builtin(__builtin_bswap128) __has_builtin(__builtin_clzg) __has_builtin(__builtin_assume) __has_builtin(memcpy)
#if __has_c_attribute(gnu::cold) + 2 * (__has_c_attribute(deprecated) > 201900) == 3
standard_attributes
#endif
#ifdef __has_feature
feature __has_feature(c_atomic)
#endif
#ifdef __has_warning
warning __has_warning("-Wshadow")
#endif

#define HEADER <stddef.h>
#include HEADER
#include <assert.h>
#include <errno.h>
#include <limits.h>
#include <math.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
errno INT_MAX UINT64_C(1) NULL offsetof(struct s, m) isnan(x) SIG_IGN
