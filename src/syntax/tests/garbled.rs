//! Cut or garbled source never panics, and every place that comes of it lies in a file.

use proptest::prelude::*;

use super::parse;
use crate::source::garble::{garbled, seeded};

const PROGRAM: &str = r#"
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define LOG(format, ...) print(#format, ## __VA_ARGS__ __VA_OPT__(+ 1))
#if defined(MAX) && '\n' > 1 << 2
typedef struct __attribute__((packed)) node { struct node *next; int value : 3; LIST(node) link; } node;
#else
#pragma pack(push, 1)
#endif
enum colour : char { RED, GREEN = 0x1'0 };
API(int) old(a, b) char *b; { return a ?: *b; }
TEST(one, two) { for_each(p, all) { NEW(struct node, a; b); } }
static int größe(node *node, int (*call)(int), ...) {
    __label__ out;
    int inner(int c) { return node->value + c; }
    void *to[] = { &&out, [1] = (foo_t *)0 };
    switch (MAX(node->value, sizeof(int[2]))) { case 1: LOG("é\e" PRI, inner(1)); default: goto *to[0]; }
    asm goto ("" : : "r"(call) : : out);
    __try { __asm { mov eax, call } } __except (1) { _Pragma("once") }
out:
    return ({ typeof(node) n = _Generic(node, default: node); __builtin_offsetof(struct node, next); });
}
"#;

const SCRAPS: &str = "(~)~{~}~[~]~[[~;~,~:~?~*~=~\"~'~\\~\\\n~\n~/*~#~##~...~\n#if ~\n#endif\n~\n#define ~\n#include ~\
    \n#include \"main.c\"\n~ typedef ~ struct ~ enum ~ int ~ else ~ sizeof ~ NAME ~ name ~ MAX~ __attribute__~ asm ~\
    defined ~ __int128 ~ R\"(~)\"~\u{a0}~é~\\u~\0";

#[test]
fn the_program_is_sound_before_it_is_garbled() {
    let unit = parse(PROGRAM);
    assert_eq!((unit.declarations.len(), unit.findings.skipped.len()), (5, 1), "{:?}", unit.findings.skipped);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn garbled_source_is_read_without_a_panic(source in garbled(&[PROGRAM, PROGRAM, include_str!("macros.c")], SCRAPS)) {
        let unit = parse(&source);
        let findings = &unit.findings;
        let places = unit.declarations.iter().flat_map(|declaration| &declaration.tokens).map(|token| token.origin)
            .chain(findings.skipped.iter().flat_map(|skipped| [skipped.extent, skipped.fault]))
            .chain(findings.inactive.iter().flat_map(|inactive| [inactive.extent, inactive.condition]))
            .chain(findings.guesses.iter().map(|guess| guess.place));
        for place in places {
            let file = findings.files.iter().find(|file| file.id == place.file);
            prop_assert!(file.is_some_and(|file| file.text().get(place.range()).is_some()), "{place:?}");
        }
        for declaration in &unit.declarations {
            prop_assert!(declaration.attributes.iter().all(|(index, _)| *index < declaration.tokens.len()));
        }
    }
}
