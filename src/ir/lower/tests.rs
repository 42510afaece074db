//! Whatever parses is lowered, however little sense it makes.

use proptest::prelude::*;

use super::translate_strings;
use crate::ir::{BYTE, Base, Place};
use crate::source::garble::{garbled, seeded};

const PROGRAM: &str = r#"
typedef struct pair { int left : 3; union { char name[2][2]; struct pair *next; }; } pair;
enum { FIRST = sizeof(pair) / 2, LAST };
pair table[] = { [FIRST].name = { "a" }, 1, { 2 }, [0 ... LAST] = { .next = &(pair){ 3 } } };
static int größe(pair *p, int n, ...) {
    static void *to[] = { &&out };
    int cells[n][LAST] __attribute__((cleanup(drop)));
    __auto_type copy = *p;
    switch (n ?: p->next[1].left) { case 1: for (;;) { continue; } default: goto *to[n]; }
    do asm goto ("" : "=m"(copy) : "r"(cells) : : out); while (n-- && !p);
out:
    return _Generic(copy, pair: ({ 1[cells][0]; }), default: __builtin_offsetof(pair, name[n]));
}
"#;

const SCRAPS: &str =
    " n ~ p ~ pair ~*~&~[0]~[]~[n]~()~{}~.next~->left~ = 0~, 1~ (pair) ~ sizeof ~ static ~ break; ~ case 2: ~ out: ";

#[test]
fn names_are_those_that_were_written() {
    let unit = translate_strings(&[("a.c", PROGRAM)]);
    assert!(unit.findings.skipped.is_empty() && unit.findings.guesses.is_empty());
    assert_eq!(unit.functions[0].1.name, "größe");
}

#[test]
fn sizes_are_those_of_the_system_v_abi() {
    for (declaration, bytes) in [
        ("struct { char a; int b : 3, : 0; short c; } x;", 8),
        ("struct __attribute__((packed)) { char a; int b __attribute__((aligned(2 * 2))); char c; long d; } x;", 20),
        ("struct __attribute__((packed)) { char a; struct { int b; }; } x;", 5),
        ("struct __attribute__((aligned)) { char a; } x;", 16),
        ("typedef long loose __attribute__((aligned(2))); struct { char a; loose b[2]; } x;", 18),
        ("typedef long loose __attribute__((aligned(2))); struct { char a; loose *b; } x;", 16),
        ("typedef int __attribute__((mode(SI), vector_size(4 * 4))) lanes; lanes x;", 16),
        ("typedef struct { long a; int b __attribute__((aligned(4))); } T; struct { char a; T b; } x;", 24),
        ("_Complex short x;", 4),
    ] {
        assert_eq!(size_of_x(declaration), bytes, "{declaration}");
    }
}

#[test]
fn a_member_of_a_large_struct_is_found() {
    let members: String = (0..300).map(|index| format!("char m{index};")).collect();
    let source = format!(
        "struct s {{ {members} union {{ char last; }}; }};
        char x[__builtin_offsetof(struct s, m299)][__builtin_offsetof(struct s, last)];"
    );
    assert_eq!(size_of_x(&source), 299 * 300);
}

fn size_of_x(source: &str) -> u64 {
    let unit = translate_strings(&[("a.c", source)]);
    let variable = unit.symbols.iter().find(|symbol| symbol.name == "x").expect("x");
    unit.types.get(variable.ty).size() / BYTE
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn garbled_source_refers_only_to_what_exists(source in garbled(&[PROGRAM], SCRAPS)) {
        let unit = translate_strings(&[("a.c", &source)]);
        for function in unit.functions.iter().map(|(_, function)| function).chain([&unit.initialiser]) {
            for node in function.nodes.ids() {
                if let Some(&Place { base: Base::Local(local), .. }) = function.place_of(node) {
                    prop_assert!(function.locals.get(local).is_some(), "{source}");
                }
                prop_assert!(function.inputs[node].iter().all(|input| input.node < node), "{source}");
            }
        }
    }
}
