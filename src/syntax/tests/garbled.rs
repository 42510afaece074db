//! Cut or garbled source never panics, and every place that comes of it lies in a file.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::parse;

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

const SCRAPS: &[&str] = &[
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "[[",
    ";",
    ",",
    ":",
    "?",
    "*",
    "=",
    "\"",
    "'",
    "\\",
    "\\\n",
    "\n",
    "/*",
    "#",
    "##",
    "...",
    "\n#if ",
    "\n#endif\n",
    "\n#define ",
    "\n#include ",
    "\n#include \"main.c\"\n",
    " typedef ",
    " struct ",
    " enum ",
    " int ",
    " else ",
    " sizeof ",
    " NAME ",
    " name ",
    " MAX",
    " __attribute__",
    " asm ",
    " defined ",
    " __int128 ",
    "\u{a0}",
    "é",
    "\\u",
    "\0",
];

#[derive(Clone, Debug)]
enum Edit {
    CutOff(Index),
    Remove(Index, usize),
    Insert(Index, &'static str),
    Repeat(Index, usize, Index),
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        1 => any::<Index>().prop_map(Edit::CutOff),
        4 => (any::<Index>(), 1..30usize).prop_map(|(at, length)| Edit::Remove(at, length)),
        6 => (any::<Index>(), select(SCRAPS)).prop_map(|(at, scrap)| Edit::Insert(at, scrap)),
        2 => (any::<Index>(), 1..60usize, any::<Index>()).prop_map(|(from, length, to)| Edit::Repeat(from, length, to)),
    ]
}

fn garble(source: &str, edits: Vec<Edit>) -> String {
    let mut text: Vec<char> = source.chars().collect();
    for edit in edits {
        let end = text.len();
        let range = |at: Index, length: usize| at.index(end + 1)..end.min(at.index(end + 1) + length);
        match edit {
            Edit::CutOff(at) => text.truncate(range(at, 0).start),
            Edit::Remove(at, length) => drop(text.drain(range(at, length))),
            Edit::Insert(at, scrap) => drop(text.splice(range(at, 0), scrap.chars())),
            Edit::Repeat(from, length, to) => {
                let copy = text[range(from, length)].to_vec();
                text.splice(range(to, 0), copy);
            }
        }
    }
    text.into_iter().collect()
}

#[test]
fn the_program_is_sound_before_it_is_garbled() {
    let unit = parse(PROGRAM);
    assert_eq!((unit.declarations.len(), unit.findings.skipped.len()), (5, 1), "{:?}", unit.findings.skipped);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn garbled_source_is_read_without_a_panic(
        source in select(&[PROGRAM, PROGRAM, include_str!("macros.c")]),
        edits in prop::collection::vec(edit(), 1..12),
    ) {
        let unit = parse(&garble(source, edits));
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
