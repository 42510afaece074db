//! Old C, GNU C, C23 and Microsoft's C keep their meaning.

use super::{assert_rewrites, assert_statements, parse};
use crate::syntax::{Attribute, written_name};

#[test]
fn plain_c_is_left_alone() {
    assert_rewrites(&[
        ("typedef struct s { int a : 3, : 2; union { char c; long l; }; } S, *P; S s = { .a = 1, { 2 } };", "="),
        ("int (*pick(int which, void (*)(int), char *const names[static 2]))(int) { return 0; }", "="),
        ("enum e { A, B = A + 1, }; _Atomic(int) n; _Atomic int m; int t[][2] = { [0 ... 3] = { 1, 2 } };", "="),
        ("typedef int T; struct s { T T; }; int f(struct s *p) { T: return p->T + sizeof(T) * sizeof p; }", "="),
        ("typedef int T; void f(void) { { int T; T = 1; } T x; for (int T = 0; T < 1; T++) ; T y; }", "="),
        ("typedef int bool; enum { false, true }; bool b = true;", "="),
        ("typedef int T; T (f)(T), (*g)(T (*)[2], ...);", "="),
        ("void F(int X, int __y); int N, M[2]; int G(void) { F(N, M[0]); return N * M[1]; }", "="),
    ]);
    assert_statements(&[
        ("a = b ? a, b : (int) -b; do a++; while (--b); return _Generic(a, int *: 1, default: 2);", "="),
        ("switch (a) { case 1 ? 2 : 3: case 4 ... 6: default: break; } return ({ int t = a; t; });", "="),
        ("p = (int[]){ 1, 2 }; a = __builtin_offsetof(struct s, m.n[b]) + sizeof \"a\" \"b\";", "="),
        ("__builtin_va_list l; a = __builtin_va_arg(l, int) && b; int asm = 1, typeof = asm;", "="),
    ]);
}

#[test]
fn old_c() {
    assert_rewrites(&[
        ("main() { register i; static n = 1; }", "int main() { register int i; static int n = 1; }"),
        ("count; *next(); static total = 2;", "int count; int *next(); static int total = 2;"),
        ("add(a, b) { return a + b; }", "int add(a, b) { return a + b; }"),
        ("f(a, s) register a; char *s; { }", "int f(a, s) register int a; char *s; { }"),
        ("char *copy(to, from, f) char *to, *from; int (*f)(); { return to; }", "="),
        ("int f(p) struct s { int i; } *p; { }", "="),
        ("SQUARE(N) { return N * N; }", "int SQUARE(N) { return N * N; }"),
        ("int a<:2:> = <% 1 %>;;", "int a[2] = { 1 };"),
    ]);
}

#[test]
fn gnu_c() {
    assert_statements(&[
        ("void *t = &&end; goto *t; end: ;", "void *t = $label_address(end); $computed_goto(t); end: ;"),
        ("a = a && b ?: 2;", "a = a && b ? $omitted : 2;"),
        ("case 1: int c; __attribute__ ( (fallthrough) ); end:", "case 1: ; int c; ; end: ;"),
        ("a = __extension__ (long) b;", "a = (long) b;"),
        ("unsigned __int128 w; __uint128_t v; __auto_type c = a;", "$bytes_16 w; $bytes_16 v; $auto c = a;"),
        ("a = __builtin_types_compatible_p(int, char) + __alignof__(b);", "a = $constant + $constant;"),
        ("a = __builtin_choose_expr(1, b, *p);", "="),
        ("_Complex double z; __real__ z = a; b = __imag__ z;", "_Complex double z; *($half)z = a; b = *($half)z;"),
        ("g((struct s){});", "g((struct s){ 0 });"),
        ("{ __label__ x; goto x; x: ; } x: ;", "{ goto x$local_16; x$local_16: ; } x: ;"),
        ("asm volatile (\"x\" : [o] \"=r\"(a) :: \"cc\");", "__asm__ volatile (\"x\" : \"=r\"(a) :: \"cc\");"),
        ("g(\"\\e\\u00e9\\%\", '\\e', 1.0q);", "g(\"\\033é%\", '\\033', 1.0l);"),
        ("g(0.5d, 1e2D, 1.0dd, 0x1d);", "g(0.5, 1e2, 1.0dd, 0x1d);"),
        ("g(R\"(a\"\\)\", LR\"x(\n#if )\")x\" \"b\");", r#"g("a\"\\", L"\n#if )\"" "b");"#),
        ("typedef int T; typeof(T *) q; __typeof(a) c;", "typedef int T; __typeof__(T *) q; __typeof__(a) c;"),
    ]);
    assert_rewrites(&[
        (
            "static __thread int n; asm(\".text\"); int f(void) __asm__(\"g\");",
            "static _Thread_local int n; int f(void);",
        ),
        ("struct __attribute__((packed)) s { int a;; int b };", "struct s { int a; int b; };"),
        ("void f(int n; char a[n], int n);", "void f(char a[n], int n);"),
        ("struct empty {}; int none[0] = {}; struct p q = { x: 1 };", "="),
    ]);
}

#[test]
fn c23() {
    assert_statements(&[
        ("[[maybe_unused]] bool c = true; p = nullptr;", "_Bool c = 1; p = ((void *) 0);"),
        ("constexpr int n = 1'000; auto m = u8'a';", "const int n = 1000; $auto m = 'a';"),
        ("unsigned _BitInt(9) w = 3uwb; static_assert(1); _Static_assert(1, \"\");", "$bytes_2 w = 3ull; ; ;"),
        ("p = &(static int){ 1 }; a = alignof(int) + 0b11;", "p = &(int){ 1 }; a = _Alignof(int) + 0b11;"),
    ]);
    assert_rewrites(&[
        ("enum e : unsigned char { A }; thread_local int n;", "enum e { A }; _Thread_local int n;"),
        ("int f(...); int g(int, bool) { }", "int f(int, ...); int g(int, _Bool) { }"),
    ]);
}

#[test]
fn microsoft_c() {
    assert_rewrites(&[
        ("__declspec(dllexport) unsigned __int64 __cdecl f(void);", "unsigned long long f(void);"),
        ("__pragma(warning(push)) static __forceinline int (__stdcall *g)(void);", "static inline int (*g)(void);"),
        ("long long n = 1ui64;", "long long n = 1ull;"),
    ]);
    assert_statements(&[
        ("__asm { mov eax, a\n mov b, eax }", "__asm__(\"\" : \"+m\"(a), \"+m\"(b) :: \"memory\");"),
        ("__asm inc a\n  b++;", "__asm__(\"\" : \"+m\"(a) :: \"memory\"); b++;"),
        (
            "__try { __leave; } __except (a) { b++; }",
            "{ { if ($constant) goto __leave$local_14; goto __leave$local_14; } __leave$local_14: ;
               if ($constant && a) { b++; } }",
        ),
        (
            "__try { return a; } __finally { b++; }",
            "{ { if ($constant) goto __leave$local_14; return a; } __leave$local_14: ; { b++; } if ($constant) return; }",
        ),
    ]);
}

#[test]
fn a_parameter_hides_a_typedef() {
    assert_rewrites(&[("typedef int T; int f(T T, int b) { T * b; return (T) - b; } T g;", "=")]);
}

#[test]
fn foreign_names_are_spelled_in_ascii_and_back() {
    assert_rewrites(&[("int a$b, é; int *p = &\\u00e9;", "int a$u24_b, $ue9_; int *p = &$ue9_;")]);
    assert_eq!(written_name("gr__santoku_uf6___santoku_udf_e"), "größe");
}

#[test]
fn attributes_are_recorded_at_the_token_that_followed() {
    use Attribute::*;
    let cases = [
        ("_Noreturn void f(void);", vec![(0, NoReturn)]),
        ("[[gnu::noreturn]] __declspec(noreturn) void f();", vec![(0, NoReturn), (0, NoReturn)]),
        (
            "void f() __attribute__((format(printf, 1, 2), __weak__, alias(\"g\")));",
            vec![(4, Weak), (4, Alias("g".into()))],
        ),
        (
            "struct s { _Alignas(8) int a; } __attribute__((packed, aligned(2 * 2), aligned(N)));",
            vec![(3, Aligned(Some(8))), (7, Packed), (7, Aligned(Some(4))), (7, Aligned(None))],
        ),
        (
            "typedef int v __attribute__((vector_size(16), mode(__DI__)));",
            vec![(3, Size(Some(16))), (3, Size(Some(8)))],
        ),
        ("enum e : short { A };", vec![(2, Size(Some(2)))]),
        ("f() { int a __attribute__((cleanup(g))); }", vec![(7, Cleanup("g".into()))]),
        ("void f() { asm goto (\"\" :::: x, y); x: y: ; }", vec![(5, AsmLabels(vec!["x".into(), "y".into()]))]),
    ];
    for (source, expected) in cases {
        assert_eq!(parse(source).declarations[0].attributes, expected, "{source}");
    }
}

#[test]
fn pragma_pack_is_followed() {
    let unit = parse(
        "struct a { int m; };\n#pragma pack(push, 2)\nstruct b { int m; };\n_Pragma(\"pack(1)\") struct c { int m; };\n\
         #pragma pack(pop)\nstruct d { int m; };",
    );
    assert_eq!(unit.declarations.iter().map(|it| it.pack).collect::<Vec<_>>(), [None, Some(2), Some(1), None]);
}

#[test]
fn a_nested_function_is_a_pointer_to_code_that_knows_what_it_mentions() {
    let source = "int f(int a, int b) { int g(int c) { return a += c; } b = g(1); }";
    let actual = super::rewritten(&[("main.c", source)]).replace(' ', "");
    assert_eq!(actual, "intf(inta,intb){$autog=$unreadable(0,a,&a,c);b=g(1);}");
    let unit = parse(source);
    assert_eq!((unit.declarations.len(), super::losses(&unit)), (1, vec!["g() is a nested function"]));
}
