//! Names are found by scope, and a criterion that selects nothing says why.

use super::criterion::select;
use crate::query::{Criterion, Linked, Selector, for_tests};
use crate::source::FileId;

const SOURCE: &str = "\
#define STEP 1
#define NEXT(p) ((p)->count + STEP)
#define UNUSED 2
#define VERBOSE 0
enum { LIMIT = 3 };
typedef struct tally { int count; } tally;
struct other { int count; };
int first(struct tally *own, struct other *foreign) {
    return NEXT(own) + foreign->count + LIMIT;
}
#undef STEP
#define STEP 2
int second(tally *own) {
    enum { LIMIT = STEP };
    typedef long tally;
#if VERBOSE
    own = 0;
#endif
    return (tally)LIMIT + sizeof own->count;
}
int total;
void broken(int step) {
    total += step;
    else total = 0;
}
#define MEASURE(n) (n + sizeof(struct { int inner; }))
int third(int n) { return MEASURE(n); }
";

struct Sample(Linked, FileId);

impl Sample {
    fn new() -> Self {
        let linked = for_tests::linked(SOURCE, &for_tests::models());
        let file = linked.units[0].file;
        Self(linked, file)
    }

    /// The line of the definition of the first `word` on `line`, and those of its uses.
    fn follow(&self, line: u32, word: &str) -> (u32, Vec<u32>) {
        let file = self.0.sources.get(self.1).unwrap();
        let whole = file.line_span(line).unwrap();
        let offset = whole.start + file.slice(whole).find(word).unwrap() as u32;
        let uses = self.0.uses(self.1, offset).into_iter().map(|span| file.line_of(span.start));
        (file.line_of(self.0.definition(self.1, offset).unwrap().start), uses.collect())
    }

    fn select(&self, line: u32, selector: Selector) -> Result<usize, String> {
        let selected = select(&self.0, &Criterion { file: self.1, line, selector });
        selected.map(|selection| selection.nodes.len()).map_err(|error| error.0)
    }
}

#[test]
fn namesakes_are_told_apart() {
    let sample = Sample::new();
    assert_eq!(sample.follow(2, "STEP"), (1, vec![1, 2, 11]));
    assert_eq!(sample.follow(14, "STEP"), (12, vec![12, 14]));
    assert_eq!(sample.follow(9, "LIMIT"), (5, vec![5, 9]));
    assert_eq!(sample.follow(19, "LIMIT"), (14, vec![14, 19]));
    assert_eq!(sample.follow(8, "tally"), (6, vec![6, 8]));
    assert_eq!(sample.follow(13, "tally"), (6, vec![6, 13]));
    assert_eq!(sample.follow(19, "tally"), (15, vec![15, 19]));
}

#[test]
fn a_members_uses_are_found_in_macros_and_under_sizeof() {
    let sample = Sample::new();
    for line in [2, 6, 19] {
        assert_eq!(sample.follow(line, "count"), (6, vec![2, 6, 9, 19]), "{line}");
    }
    assert_eq!(sample.follow(7, "count"), (7, vec![7, 9]));
}

#[test]
fn constants_and_members_can_be_clicked_where_they_are_declared() {
    let sample = Sample::new();
    let names = |line| sample.0.symbols_on(sample.1, line).into_iter().map(|symbol| symbol.name).collect::<Vec<_>>();
    assert_eq!([1, 5, 6, 27].map(names), [&["STEP"][..], &["LIMIT"], &["count"], &["third", "n", "n"]]);
    assert!(sample.select(1, Selector::Column(10)).is_ok());
    assert_eq!(sample.select(1, Selector::Line), sample.select(1, Selector::Name("STEP".into())));
}

#[test]
fn an_access_without_a_name_is_selected_by_its_text() {
    let text = "#define age dates[0].year\nstruct s { struct { int year; } dates[2]; };\n\
                int f(int *p, int *all, struct s one) {\n    return *p + all[ 1 ] + one.age * 2 *one.dates[1].year;\n}\n";
    let linked = for_tests::linked(text, &for_tests::models());
    let file = linked.units[0].file;
    let nodes =
        |selector| select(&linked, &Criterion { file, line: 4, selector }).map(|it| it.nodes).map_err(|it| it.0);
    for (name, column) in [("*p", 12), ("all[1]", 24), ("one.age", 34)] {
        assert_eq!(nodes(Selector::Name(name.into())), Ok(nodes(Selector::Column(column)).unwrap()), "{name}");
    }
    assert!(nodes(Selector::Name("*one".into())).unwrap_err().contains("is not read or written here"));
}

#[test]
fn a_name_that_selects_nothing_gets_the_reason() {
    let sample = Sample::new();
    let reason = |line, name: &str| sample.select(line, Selector::Name(name.into())).unwrap_err();
    assert_eq!(reason(3, "UNUSED"), "main.c:3: no code that is compiled uses this `UNUSED`");
    assert!(reason(4, "VERBOSE").contains("conditionals that compile no code, as at main.c:16"));
    for name in ["total", "step"] {
        assert!(reason(23, name).contains("was skipped") && reason(23, name).contains("at main.c:24"), "{name}");
    }
}
