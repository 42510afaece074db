//! Holds the parser against lang-c's.

use std::path::Path;

use super::{losses, parse, rewritten, rewritten_tokens};
use crate::syntax::tree::oracle::disagreement;

#[test]
fn the_trees_of_all_cases_are_those_of_lang_c() {
    let walk = ignore::WalkBuilder::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).build();
    let paths = walk.flatten().map(|entry| entry.into_path()).filter(|path| path.extension() == Some("c".as_ref()));
    let texts = paths.filter_map(|path| std::fs::read_to_string(path).ok());
    let declarations: Vec<_> = texts.flat_map(|text| rewritten_tokens(&[("main.c", &text)])).collect();
    assert!(declarations.len() > 500);
    assert_eq!(declarations.iter().find_map(|tokens| disagreement(tokens)), None);
}

#[test]
fn so_are_those_of_every_number_and_operator() {
    let numbers = "0, 00, 017, 0x1fUL, 0b11, 1llu, 2i, 09.5, 1., .5f, 1e3L, 0x1.8p-1, 1.0f32, 2.0df, 1.5fi, 3.0if";
    let chain = "a = b || a && b | a ^ b & a == b < a << b + a * -b % ~a - !b >> a >= b != a ? a, b : b ? a : b";
    let source = format!("int f(int a, int b) {{ f({numbers}); {chain}; a <<= b |= (char) sizeof a++ / --b; }}");
    assert_eq!(losses(&parse(&source)), [""; 0]);
    assert!(rewritten(&[("main.c", &source)]).contains("0x1.8p-1"));
}

#[test]
fn what_is_no_c_is_a_syntax_error_at_the_token() {
    for (expression, token) in [("09", "09"), ("1e", "1e"), ("1lul", "1lul"), ("a + a = 1", "="), ("(int) a = 1", "=")]
    {
        let unit = parse(&format!("int f(int a) {{ {expression}; }}"));
        assert!(losses(&unit).concat().ends_with(&format!("syntax error at `{token}`")), "{expression}");
    }
}
