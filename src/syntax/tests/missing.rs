//! What a missing header would have declared does not cost the function.

use super::{assert_rewrites, assert_statements, parse, shown};

#[test]
fn unknown_types() {
    assert_rewrites(&[
        ("foo_t f(bar_t, const baz_t *b, DWORD n[2]) { return 0; }", "="),
        ("static foo_t const *table[2]; foo_t (*hook)(int); foo_t (g)(int);", "="),
        ("typedef foo_t mine; struct s { foo_t a : 1; bar_t *b; mine c; };", "="),
        ("foo_t f(a) bar_t a; { }", "="),
        ("struct s { unsigned wide a, *b; } f(signed wide c);", "struct s { wide a, *b; } f(wide c);"),
        ("unsigned FAR *p; unsigned n UNUSED; unsigned m attr((x));", "unsigned *p; unsigned n; unsigned m;"),
        (
            "struct s { LIST_ENTRY(s) link; STACK_OF(X) *all; };",
            "struct s { LIST_ENTRY_type link; STACK_OF_type *all; };",
        ),
    ]);
    assert_statements(&[
        ("foo_t *x; bar_t y = 1, z; baz_t const **w = 0; qux_t (*call)(int); HANDLE h[2];", "="),
        ("a = (foo_t) b + (bar_t *) p + (baz_t const *) p + sizeof(qux_t *) + (word_t) -1;", "="),
        (
            "a = (WIDE(unit)) b + (U32)(word) p + *(z_const byte *) p;",
            "a = (WIDE_type) b + (U32)(word) p + *(z_const *) p;",
        ),
        ("p = (foo_t[]){ 1, 2 };", "="),
        ("unsigned wide n = (unsigned wide) a; signed wide AA;", "wide n = (wide) a; wide AA;"),
        ("owned(Label) x = 0; owned(size_t) y;", "owned_type x = 0; owned_type y;"),
        ("uint32_t n = (size_t) -a; p = NULL;", "unsigned n = (unsigned long) -a; p = ((void *) 0);"),
        ("for (foo_t i = 0; i < a; i++) a * b;", "="),
    ]);
}

#[test]
fn an_unknown_type_makes_a_declaration_and_no_product() {
    let tree = format!("{:?}", parse("void f(int a) { foo_t *x; g((WORD)&a, (MASK) & a); }").declarations[0].tree);
    let counts = ["Multiply", "Cast(", "BitwiseAnd"].map(|node| tree.matches(node).count());
    assert_eq!(counts, [0, 1, 1]);
}

#[test]
fn unknown_annotations() {
    assert_rewrites(&[
        ("API int CALL f(char * FAR s, IN int n UNUSED) NORETURN PRINTF(1, 2);", "int f(char *s, int n);"),
        ("local void f(void) { }", "void f(void) { }"),
        ("EXPORT foo_t *f(void); DWORD WINAPI g(void);", "foo_t *f(void); DWORD g(void);"),
        ("API(int) f(void); DEPRECATED(\"why\") int g(void);", "API_type f(void); int g(void);"),
        ("typedef BOOL (WINAPI *hook)(int);", "typedef BOOL (*hook)(int);"),
        ("struct PACKED s { HEAD int a; } ALIGNED(4) v SECTION(\"x\") = { 1 };", "struct s { int a; } v = { 1 };"),
        ("BEGIN_DECLS\nint f __P((int a));\nEND_DECLS", "int f(int a);"),
        ("void PREFIXED(run)(int a) { } int PREFIXED(table)[2];", "void (run)(int a) { } int (table)[2];"),
        ("static int __init setup(void __user *p) { }", "static int setup(void *p) { }"),
        ("INLINE\nHOT\nU32 f(void) { } INLINE HOT foo_t g(void);", "U32 f(void) { } foo_t g(void);"),
        (
            "LOCAL U32 LIB_readALL(int a) { } void *alloc(1) g(act a attr((x)));",
            "LOCAL LIB_readALL(int a) { } void *g(act a);",
        ),
        ("static aligned _Atomic(int) n;", "static _Atomic(int) n;"),
        ("void attr((noreturn)) f(int a attr((unused))); int g proto((int));", "void f(int a); int g(int);"),
        ("status HIDDEN\nABI(run)(int a) { }", "status (run)(int a) { }"),
        ("enum { A DEPRECATED(1) = 2, B };", "enum { A = 2, B };"),
    ]);
    assert_statements(&[
        ("MY_STATIC int n; int m UNUSED = a;", "static int n; int m = a;"),
        ("foo_t n ALIGNED(8); LOCAL foo_t m = a; foo_t r __asm__(\"r0\");", "foo_t n; foo_t m = a; foo_t r;"),
    ]);
}

#[test]
fn unknown_macros_in_functions_keep_the_code_around_them() {
    assert_statements(&[
        ("list_for_each(p, all) { a += *p; }", "while (list_for_each(&p, all)) { a += *p; }"),
        ("FOREACH(a)\n    b++;", "while (FOREACH(&a)) b++;"),
        ("if unlikely(a) b++;", "if (unlikely(a)) b++;"),
        ("when(a + 1) { b++; } else { b--; }", "if (when(a + 1)) { b++; } else { b--; }"),
        ("case 1: TRACE(a + 1) break;", "case 1: TRACE(a + 1); break;"),
        ("BEGIN_UNLOCKED\n  a = g();\n  END_UNLOCKED", "BEGIN_UNLOCKED(); a = g(); END_UNLOCKED();"),
        ("ENTER SAVE\n  g(a);", "ENTER(); SAVE(); g(a);"),
        (
            "ENTER\n  SAVE\n  MARK\n  a = 1;\n  LEAVE DONE return a;",
            "ENTER(); SAVE(); MARK(); a = 1; LEAVE(); DONE(); return a;",
        ),
        (
            "p = NEW(struct s, a++); b = pick(int *, , <);",
            "p = NEW($constant, a++); b = pick($constant, $constant, $constant);",
        ),
        ("SWAP(a, p->next);", "SWAP(&a, &p->next);"),
        ("LOCKED(a = 1; b = 2);", "LOCKED(({ a = 1; b = 2; }));"),
        ("static DEFINE_LOCK(lock);", "DEFINE_LOCK(lock);"),
        ("g(\"%\" PRIu64 \"\\n\", PREFIX \"x\");", "g(\"%\" \"\" \"\\n\", \"\" \"x\");"),
    ]);
}

#[test]
fn an_unknown_macro_around_a_fragment_stands_for_it() {
    assert_statements(&[
        ("if (a IF_X(&& b) IF_Y(|| g(a, b))) b++;", "if (a && b || g(a, b)) b++;"),
        ("IF_X(again:) IF_Y(a =) g(b);", "again: a = g(b);"),
        ("IF_X(int n = a;) IF_Y(foo_t *q;) b = n;", "int n = a; foo_t *q; b = n;"),
        ("UNTIL(int i = 0; i < a;) { b++; }", "while (UNTIL(({ int i = 0; i < a; }))) { b++; }"),
        ("TWICE(a++;); EACH(int i, a += i;);", "TWICE(({ a++; })); EACH($constant, ({ a += i; }));"),
    ]);
    assert_rewrites(&[("struct s { IF_X(int a;) IF_Y(foo_t b;) };", "struct s { int a; foo_t b; };")]);
    let unit = parse("void f(void) { IF_X(again:) goto again; }");
    assert_eq!(unit.findings.guesses[0].message, "`IF_X` is not defined, and is taken to stand for its argument");
}

#[test]
fn unknown_macros_at_file_scope() {
    assert_rewrites(&[
        ("LICENSE(\"none\");\nDECLARE(a, b)\nDECLARE(c, d)\nint n;", "int n;"),
        ("TEST(suite, one) { g(); }", "int TEST_suite_one() { g(); }"),
        ("struct t v = { HEAD_INIT(0) \"name\" };", "struct t v = { \"\" \"name\" };"),
        ("struct t v = { HEAD_INIT(0) .n = 1, HEAD 2 };", "struct t v = { HEAD_INIT(0), .n = 1, HEAD, 2 };"),
    ]);
}

#[test]
fn an_unknown_macro_that_is_handed_a_function_is_skipped_with_its_name() {
    let unit = parse("static int start(void) { return 0; }\nmodule_init(start);\nint n;");
    assert_eq!(unit.findings.skipped[0].mentions, ["module_init", "start"]);
    assert_eq!((unit.declarations.len(), unit.findings.skipped.len()), (2, 1));
}

#[test]
fn missing_headers_errors_and_guesses_are_reported_in_place() {
    let unit = parse("#include <gone.h>\n#error no  way\nfoo_t a;\nfoo_t b;\n");
    let missing = &unit.findings.missing_headers[0];
    assert_eq!((missing.name.as_str(), shown(&unit, missing.place)), ("gone.h", "#include <gone.h>"));
    let guesses: Vec<_> =
        unit.findings.guesses.iter().map(|it| (shown(&unit, it.place), it.message.as_str())).collect();
    let expected = [
        ("#error no  way", "`#error no way` is passed over"),
        ("foo_t", "`foo_t` is not declared, and is taken to be a type"),
    ];
    assert_eq!((guesses.as_slice(), unit.declarations.len()), (&expected[..], 2));
}

#[test]
fn an_error_directive_suggests_what_its_conditional_tests() {
    let unit = parse("#define OFF 0\n#if defined USE_A || _WIN32\n#elif USE_B || OFF\n#else\n#error none\n#endif\n");
    assert_eq!(unit.findings.guesses[0].message, "`#error none` is passed over; try -D USE_A or -D USE_B");
}

#[test]
fn a_template_stands_in_for_a_header_that_the_build_writes() {
    let template = "#undef ON /* é\n */\n#cmakedefine OFF ${OFF}\n#define MOST ${MOST}\n@API@ int f(int a);";
    let main = "#define ON 1\n#include <api.h>\nint n = ON + OFF + MOST + f(1);";
    let files = [("main.c", main), ("include/api.h.in", template)];
    assert_eq!(super::rewritten(&files), "int f ( int a ) ; int n = 1 + OFF + __MOST_ + f ( 1 ) ;");
    let unit = super::parse_strings(&files);
    assert_eq!(unit.findings.missing_headers[0].name, "api.h");
    assert_eq!(shown(&unit, unit.declarations[0].tokens[1].origin), "f");
}

#[test]
fn the_optional_parts_of_a_template_are_on() {
    let template = "#if @WITH_A@ /* a */\nint a;\n#else\nint none;\n#endif\n#if @LEVEL@ > 1\nint b;\n#endif\n";
    let files = [("main.c", "#include \"api.h\"\nint *p = &a, *q = &none, *r = &b;"), ("api.h.in", template)];
    assert_eq!(super::rewritten(&files), "int a ; int * p = & a , * q = & none , * r = & b ;");
}
