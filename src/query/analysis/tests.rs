//! Small programs never pass a budget, so these tests give up precision by force.

use std::path::Path;

use super::*;
use crate::base::Unwatched;
use crate::memory::{Budgets, Method, Roots};
use crate::query::engine::worlds::live_roots;
use crate::query::{Selector, for_tests};
use crate::source::FileId;

fn analyse(source: &str) -> (Analysis, FileId) {
    let models = for_tests::models();
    let linked = for_tests::linked(source, &models);
    let (file, rebuild) = (linked.units[0].file, Box::new(|_, _: &dyn Monitor| Err(Unanswered::Cancelled)));
    (
        Analysis::build(
            linked,
            Bundle::Uncompiled(file),
            &models,
            rebuild,
            Heritage::default(),
            Basis::Whole,
            &Unwatched,
        )
        .unwrap(),
        file,
    )
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Promise {
    /// The lines marked `+` are held.
    Sound,
    /// Those marked `-` are left out too.
    Exact,
}

/// Asks each `slice` and `reach` of a case that has no flags, and returns how many lines were checked.
fn check(path: &Path, source: &str, analysis: &Analysis, file: FileId, promise: Promise) -> usize {
    let lines_marked = |mark: String| {
        let lines = source.lines().zip(1..).filter(move |(line, _)| {
            line.split_once("  // ").is_some_and(|(_, marks)| marks.split(' ').any(|own| own == mark))
        });
        lines.map(|(_, number)| number)
    };
    let mut checked = 0;
    for question in source.lines().filter_map(|line| line.strip_prefix("//? ")) {
        let (name, question) = question.split_once(": ").unwrap_or(("", question));
        let Some((kind, variable)) = question.split_once(" $").filter(|(_, rest)| !rest.contains([' ', '#'])) else {
            continue;
        };
        let line = lines_marked(format!("${variable}")).next().unwrap();
        let selector = if variable == "_" { Selector::Line } else { Selector::Name(variable.into()) };
        let question = match kind {
            "slice" => Question::Slice(vec![Criterion { file, line, selector }]),
            "reach" => Question::Reach(Criterion { file, line, selector }),
            _ => continue,
        };
        let marks = analysis.ask(&question, &Options::default(), &Unwatched).unwrap().marks;
        let held: Vec<u32> =
            marks.iter().map(|mark| analysis.linked.sources.get(file).unwrap().line_of(mark.span.start)).collect();
        for line in lines_marked(format!("+{name}")) {
            assert!(
                held.contains(&line),
                "{}:{line} is lost by {:?}",
                path.display(),
                analysis.worlds.live.memory.method
            );
            checked += 1;
        }
        for line in lines_marked(format!("-{name}")).filter(|_| promise == Promise::Exact) {
            assert!(
                !held.contains(&line),
                "{}:{line} is held by {:?}",
                path.display(),
                analysis.worlds.live.memory.method
            );
            checked += 1;
        }
    }
    checked
}

const METHODS: [Method; 3] = [Method::Untyped, Method::Fitting, Method::ByType];

fn coarsen(analysis: &mut Analysis, method: Method, budgets: Budgets) {
    let (roots, models) =
        (Roots { method, budgets, ..live_roots(&analysis.linked.program) }, analysis.worlds.models().clone());
    analysis.worlds.replace_live(World::build_unwatched(&analysis.linked.program, &models, &roots));
}

#[test]
fn every_coarse_mode_keeps_members_types_variables_and_calls_apart() {
    const SOURCE: &str = "\
//? slice $sum
void *malloc(unsigned long);
struct jar { int full, empty; };
struct tin { int full; };
int salt, sugar;
static int same(int given) { return given; }
int main(void) {
    struct jar *jar = malloc(8);
    struct tin *tin = malloc(4);
    jar->full = 1;  // +
    jar->empty = 2;  // -
    tin->full = 3;  // -
    salt = 4;  // +
    sugar = same(5);  // -
    int plain;
    plain = 6;  // -
    plain = same(7);  // +
    int sum = jar->full + salt + plain;
    return sum;  // $sum
}
";
    let (mut analysis, file) = analyse(SOURCE);
    for (method, budgets) in METHODS.into_iter().flat_map(|method| [(method, Budgets::Usual), (method, Budgets::Spent)])
    {
        coarsen(&mut analysis, method, budgets);
        assert_eq!(check(Path::new("main.c"), SOURCE, &analysis, file, Promise::Exact), 7);
    }
}

#[test]
fn where_types_are_trusted_a_pointer_calls_only_functions_of_its_type() {
    const SOURCE: &str = "\
//? slice $result
static int result;
static void with_count(int count) { result = 1; }  // +
static void with_name(char *name) { result = 2; }  // -
static union { void (*counting)(int); void (*naming)(char *); } hook;
int main(int argc, char **argv) {
    if (argc) hook.counting = with_count; else hook.naming = with_name;
    hook.counting(3);
    return result;  // $result
}
";
    let (mut analysis, file) = analyse(SOURCE);
    for method in [Method::Fitting, Method::ByType] {
        coarsen(&mut analysis, method, Budgets::Usual);
        assert_eq!(check(Path::new("main.c"), SOURCE, &analysis, file, Promise::Exact), 2);
    }
}

#[test]
fn alias_tells_what_makes_two_structs_share_a_member() {
    const SOURCE: &str = "\
struct stamp { int day; };
typedef struct { struct stamp posted; int weight; } parcel;
struct letter { int day, pages; };
static void *kept;
int main(int argc, char **argv) {
    static struct letter letter;
    parcel *sent = (parcel *)argv;
    struct letter *opened = kept = &letter;
    struct stamp *stamp = kept;
    opened->day = 1;
    return stamp->day + sent->posted.day;
}
";
    let (mut analysis, file) = analyse(SOURCE);
    coarsen(&mut analysis, Method::ByType, Budgets::Usual);
    let at = |line, name: &str| Criterion { file, line, selector: Selector::Name(name.into()) };
    let question = Question::Alias { first: at(10, "opened->day"), second: at(11, "sent->posted.day") };
    let steps = analysis.ask(&question, &Options::default(), &Unwatched).unwrap().steps;
    let expected = [
        "writes any `struct letter`",
        "reads any `struct { posted, weight, … }`",
        "a pointer to any `struct letter` may be taken as one to any `struct stamp`, which starts alike",
        "any `struct { posted, weight, … }` is or holds any `struct stamp`",
    ];
    assert_eq!(Vec::from_iter(steps.iter().map(|step| &step.reason)), expected);
}

#[test]
fn giving_up_precision_loses_no_dependence() {
    let mut checked = 0;
    for (path, source) in for_tests::cases(&["memory", "control", "calls", "library"]) {
        let (mut analysis, file) = analyse(&source);
        for method in METHODS {
            for budgets in [Budgets::Usual, Budgets::Spent] {
                coarsen(&mut analysis, method, budgets);
                let is_exact = budgets == Budgets::Usual
                    && (method == Method::Untyped || path.parent().unwrap().ends_with("control"));
                checked +=
                    check(&path, &source, &analysis, file, if is_exact { Promise::Exact } else { Promise::Sound });
            }
        }
    }
    assert!(checked > 500, "only {checked} lines were checked");
}
