//! What a missing header would have declared does not cost the function.

use super::{assert_rewrites, assert_statements, parse, shown};

#[test]
fn unknown_types() {
    assert_rewrites(&[
        ("foo_t f(bar_t, const baz_t *b, DWORD n[2]) { return 0; }", "="),
        ("static foo_t const *table[2]; foo_t (*hook)(int); foo_t (g)(int);", "="),
        ("typedef foo_t mine; struct s { foo_t a : 1; bar_t *b; mine c; };", "="),
        ("foo_t f(a) bar_t a; { }", "="),
        (
            "struct s { LIST_ENTRY(s) link; STACK_OF(X) *all; };",
            "struct s { LIST_ENTRY_type link; STACK_OF_type *all; };",
        ),
    ]);
    assert_statements(&[
        ("foo_t *x; bar_t y = 1, z; baz_t const **w = 0; qux_t (*call)(int); HANDLE h[2];", "="),
        ("a = (foo_t) b + (bar_t *) p + (baz_t const *) p + sizeof(qux_t *) + (word_t) -1;", "="),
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
        ("enum { A DEPRECATED(1) = 2, B };", "enum { A = 2, B };"),
    ]);
    assert_statements(&[("MY_STATIC int n; int m UNUSED = a;", "static int n; int m = a;")]);
}

#[test]
fn unknown_macros_in_functions_keep_the_code_around_them() {
    assert_statements(&[
        ("list_for_each(p, all) { a += *p; }", "while (list_for_each(&p, all)) { a += *p; }"),
        ("FOREACH(a)\n    b++;", "while (FOREACH(&a)) b++;"),
        ("case 1: TRACE(a + 1) break;", "case 1: TRACE(a + 1); break;"),
        ("BEGIN_UNLOCKED\n  a = g();\n  END_UNLOCKED", "BEGIN_UNLOCKED(); a = g(); END_UNLOCKED();"),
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
