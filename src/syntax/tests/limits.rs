//! Past a limit one declaration is lost, and just inside one nothing is.

use super::{parse, parse_strings, with_large_stack};
use crate::syntax::limits;

/// The reasons for what is skipped of `source`. A function after it must survive.
fn reasons(source: &str) -> Vec<String> {
    with_large_stack(|| {
        let unit = parse(&format!("{source}\nint last(void) {{ return 0; }}\n"));
        let last = unit.declarations.last().map(|last| super::shown(&unit, last.tokens[1].origin));
        assert_eq!(last, Some("last"));
        unit.findings.skipped.iter().map(|skipped| skipped.reason.clone()).collect()
    })
}

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("int f(int a) {{ {}{core}{}; }}", open.repeat(depth), close.repeat(depth))
}

#[track_caller]
fn assert_limit(source: impl Fn(usize) -> String, within: usize, reason: &str) {
    assert_eq!(reasons(&source(within)), [""; 0]);
    let past = reasons(&source(20_000));
    assert!(past.len() == 1 && past[0].contains(reason), "{past:?}");
}

#[test]
fn brackets() {
    for (open, close) in [("(", ")"), ("f(", ")"), ("a[", "]")] {
        assert_limit(|depth| nest(open, "a", close, depth), limits::NESTING - 2, "brackets nest");
    }
    assert_limit(|depth| nest("{", "a;", "}", depth), limits::NESTING - 2, "brackets nest");
    assert_limit(
        |depth| format!("int {}a{};", "(".repeat(depth), ")".repeat(depth)),
        limits::NESTING - 2,
        "brackets nest",
    );
}

#[test]
fn chains() {
    for link in ["if (a) a++; else ", "a + ", "a = ", "!", "a ? a : ", "(int)", "while (a) ", "sizeof "] {
        assert_limit(|length| nest(link, "a", "", length), limits::TREE_DEPTH / 2 - 10, "chain");
    }
    assert_limit(|length| nest("if (a) a++; else ", "a", "", length), limits::TREE_DEPTH - 10, "chain");
    assert_limit(|length| nest("a = ", "a", "", length), limits::TREE_DEPTH - 10, "chain");
}

#[test]
fn stacked_labels_and_long_lists_have_no_limit() {
    assert_eq!(reasons(&nest("case 1: ", "a", "", 20_000)), [""; 0]);
    assert_eq!(reasons(&nest("a, ", "a", "", 20_000)), [""; 0]);
}

#[test]
fn a_long_table_of_numbers_is_one_element() {
    let numbers = "{ 0x1f, -2, 'a' },\n".repeat(2_000);
    let unit = parse(&format!("int table[][3] = {{{numbers}}}, *other[] = {{{numbers} &n }};"));
    let tokens = &unit.declarations[0].tokens;
    assert_eq!(super::shown(&unit, tokens[9].origin), numbers.trim_end());
    assert_eq!(tokens.iter().filter(|token| super::shown(&unit, token.origin) == "0x1f").count(), 2_000);
}

#[test]
fn types_in_types() {
    assert_limit(|depth| nest("sizeof(char[", "1", "])", depth), 5, "types nest");
    assert_limit(|depth| nest("__typeof__(", "int", ")", depth).replace("; }", " b; }"), 5, "types nest");
}

#[test]
fn macros_that_run_away() {
    let doubling: String = (1..=40).map(|level| format!("#define M{level} M{0} + M{0}\n", level - 1)).collect();
    let nested =
        |name: &str, depth: usize| format!("int n = {}x{};", format!("{name}(").repeat(depth), ")".repeat(depth));
    for source in [
        format!("{doubling}int n = M40;"),
        format!("#define TWICE(x) x + x\n{}", nested("TWICE", 40)),
        format!("#define SAME(x) x\n{}", nested("SAME", 5_000)),
        format!("#define JOIN(x) x##x\n#define LONGER(x) JOIN(x)\n{}", nested("LONGER", 40)),
        format!("#define QUOTE(x) #x\n#define LONGER(x) QUOTE(x)\n{}", nested("LONGER", 40)),
    ] {
        assert_eq!(reasons(&source), ["a macro's expansion is too large"]);
    }
}

#[test]
fn an_abandoned_expansion_still_mentions_what_it_could_reach() {
    let source = format!("#define TWICE(x) x + x + hidden\nint n = {}seen{};", "TWICE(".repeat(40), ")".repeat(40));
    let mentions = parse(&source).findings.skipped[0].mentions.clone();
    assert!(["hidden", "seen"].iter().all(|name| mentions.contains(&name.to_string())), "{mentions:?}");
}

#[test]
fn a_deep_condition_is_false() {
    let source = format!("#if {}1{}\nint a;\n#endif\n", "(".repeat(20_000), ")".repeat(20_000));
    let unit = with_large_stack(|| parse(&source));
    assert!(unit.declarations.is_empty() && unit.findings.guesses[0].message.contains("cannot be evaluated"));
}

#[test]
fn a_file_that_includes_itself_twice_is_read_once() {
    let unit = parse("#include \"main.c\"\n#include \"main.c\"\nint f(void) { return 0; }\n");
    assert_eq!((unit.declarations.len(), unit.findings.skipped.len()), (1, 1));
    assert!(unit.findings.skipped[0].reason.contains("includes nest"));
}

#[test]
fn includes_that_double_come_to_an_end() {
    let text = |level: usize| format!("#include \"{0}.h\"\n#include \"{0}.h\"\nint n{level};\n", level + 1);
    let files: Vec<_> =
        (0..60).map(|level| (format!("{level}.h"), text(level))).chain([("60.h".into(), String::new())]).collect();
    let unit = parse_strings(&files.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>());
    assert_eq!(unit.declarations.len(), 60);
    assert!(unit.findings.skipped[0].reason.contains("includes"));
}
