//! Whatever a question has to analyse first is reported, can be cancelled, and is then begun anew.
//! It analyses no more programs than it must.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Bundle, Codebase, Dependent, Watched};
use crate::base::{Cancelled, Monitor, Phase, Unwatched, locked};
use crate::query::for_tests::{open, open_tree};
use crate::query::{Basis, Change, Changes, Criterion, Options, Order, Question, Selector};
use crate::source::FileId;

const SOURCE: &str = "\
int total;
static void add(int amount) { total += amount; }
int unused(int step) {
    add(step);
    return total;
}
int main(int argc, char **argv) {
    add(argc);
    return total;
}
";
const DEAD_LINE: u32 = 5;
const LIVE_LINE: u32 = 9;
const GRAPH: [Phase; 4] = [Phase::PointsTo, Phase::Effects, Phase::Dependences, Phase::Summaries];

/// Asks something, and gives its answer as text.
type Errand<'a> = &'a dyn Fn(Watched, FileId) -> Result<String, Cancelled>;

/// Lets so many checks pass, and cancels at all later ones.
struct Countdown {
    patience: usize,
    checks: AtomicUsize,
    phases: Mutex<Vec<Phase>>,
}

impl Countdown {
    fn new(patience: usize) -> Self {
        Self { patience, checks: AtomicUsize::new(0), phases: Mutex::default() }
    }
}

impl Monitor for Countdown {
    fn report(&self, phase: Phase, _: usize, _: usize) {
        locked(&self.phases).push(phase);
    }

    fn check(&self) -> Result<(), Cancelled> {
        if self.checks.fetch_add(1, Ordering::Relaxed) < self.patience { Ok(()) } else { Err(Cancelled) }
    }
}

fn prepared() -> Codebase {
    let codebase = open(SOURCE);
    codebase.prepare(Basis::Whole, &Unwatched, &drop).unwrap();
    codebase
}

fn total(file: FileId, line: u32) -> Criterion {
    Criterion { file, line, selector: Selector::Name("total".into()) }
}

fn slice(line: u32, options: Options) -> impl Fn(Watched, FileId) -> Result<String, Cancelled> {
    move |watched, file| Ok(format!("{:?}", watched.ask(&Question::Slice(vec![total(file, line)]), &options)?.unwrap()))
}

/// Cancels `errand` at each of its checks in turn. It must report `phases`, and give the same answer afterwards.
#[track_caller]
fn assert_cancellable(start: fn() -> Codebase, phases: &[Phase], errand: Errand) -> Codebase {
    let run = |codebase: &Codebase, monitor: &dyn Monitor| errand(codebase.watched(monitor), codebase.units[0].file);
    let (finished, patient) = (start(), Countdown::new(usize::MAX));
    let answer = run(&finished, &patient).unwrap();
    let mut reported = locked(&patient.phases).clone();
    reported.sort();
    reported.dedup();
    assert_eq!(reported, phases);

    let checks = patient.checks.into_inner();
    assert!(checks > 0);
    for patience in 0..checks {
        let codebase = start();
        let countdown = Countdown::new(patience);
        let outcome = run(&codebase, &countdown);
        // Work that is begun beside other work, and given up, checks more or less often.
        let expected = if countdown.checks.into_inner() > patience { Err(Cancelled) } else { Ok(answer.clone()) };
        assert_eq!(outcome, expected, "after {patience} of {checks} checks");
        assert_eq!(run(&codebase, &Unwatched).as_ref(), Ok(&answer), "after {patience} of {checks} checks");
    }
    finished
}

#[test]
fn the_first_analysis_of_a_program_can_be_cancelled_whatever_asks_for_it() {
    let offset = SOURCE.find("add").unwrap() as u32;
    let errands: [Errand; 3] = [
        &slice(LIVE_LINE, Options::default()),
        &|watched, file| Ok(format!("{:?}", watched.callers(file, offset)?.unwrap())),
        &|watched, file| Ok(format!("{:?}", watched.callees(file, offset)?.unwrap())),
    ];
    for errand in errands {
        assert_cancellable(|| open(SOURCE), &[&[Phase::Link], &GRAPH[..]].concat(), errand);
    }
}

#[test]
fn the_graph_of_dead_code_can_be_cancelled_whatever_asks_for_it() {
    let errands: [Errand; 3] = [
        &slice(DEAD_LINE, Options::default()),
        &|watched, _| Ok(format!("{:?}", watched.function_graph("unused")?.unwrap())),
        &|watched, file| {
            let found =
                watched.direct_dependences(&Dependent::Criterion(total(file, DEAD_LINE)), &Options::default())?;
            Ok(format!("{:?}", Vec::from_iter(found.unwrap().into_iter().map(|(step, _)| step))))
        },
    ];
    for errand in errands {
        assert_cancellable(prepared, &GRAPH, errand);
    }
}

#[test]
fn the_explanation_of_an_alias_can_be_cancelled() {
    assert_cancellable(prepared, &[Phase::PointsTo], &|watched, file| {
        let question = Question::Alias { first: total(file, 2), second: total(file, LIVE_LINE) };
        Ok(format!("{:?}", watched.ask(&question, &Options::default())?.unwrap()))
    });
}

#[test]
fn a_lens_can_be_cancelled() {
    let errand = slice(LIVE_LINE, Options { data_only: true, ..Options::default() });
    assert_cancellable(prepared, &[Phase::Summaries], &errand);
}

#[test]
fn the_earlier_revision_of_an_impact_can_be_cancelled() {
    assert_cancellable(prepared, &[&[Phase::Link], &GRAPH[..]].concat(), &|watched, file| {
        let lines = vec![Change { file, lines: 8..9, removed: "    add(2);\n".into() }];
        let question = Question::Impact(Changes { lines, ..Changes::default() });
        Ok(format!("{:?}", watched.ask(&question, &Options::default())?.unwrap()))
    });
}

#[test]
fn likely_graphs_can_be_cancelled_and_once_finished_are_not_made_again() {
    let errand = slice(DEAD_LINE, Options { basis: Basis::Likely, order: Order::All, ..Options::default() });
    let (codebase, impatient) = (assert_cancellable(prepared, &GRAPH, &errand), Countdown::new(0));
    assert!(errand(codebase.watched(&impatient), codebase.units[0].file).is_ok());
    assert_eq!(*locked(&impatient.phases), []);
}

/// Four programs that share `shared.c`, whose function has `statements` sums. Also returns a criterion in that.
fn sharing(statements: usize) -> (Codebase, Criterion) {
    let sums = "total += n + n + n + n;".repeat(statements);
    let shared = format!("int total;\nint add(int n) {{ {sums}\nreturn total; }}\n");
    let main = "int add(int);\nint main(int argc, char **argv) { return add(argc); }\n";
    let codebase = open_tree(&[("shared.c", &shared), ("a.c", main), ("b.c", main), ("c.c", main), ("d.c", main)]);
    let file = codebase.sources.user_files().into_iter().find(|file| file.name == "shared.c").unwrap().id;
    (codebase, total(file, 3))
}

#[test]
fn a_preview_analyses_only_the_first_of_the_programs_that_answer() {
    let (codebase, criterion) = sharing(1);
    let analysed_for = |order| {
        let options = Options { basis: Basis::Likely, order, ..Options::default() };
        assert!(!codebase.ask(&Question::Slice(vec![criterion.clone()]), &options).unwrap().marks.is_empty());
        codebase.executables.all.ids().filter(|&id| codebase.cache.find(&Bundle::of(id)).is_some()).count()
    };
    assert_eq!([Order::Preview, Order::All].map(analysed_for), [1, 4]);
}

#[test]
fn programs_that_would_push_each_other_out_of_memory_are_analysed_together() {
    let bundles = |statements| {
        let (codebase, _) = sharing(statements);
        codebase.router().bundles_apart(&Vec::from_iter(codebase.executables.all.ids())).len()
    };
    assert_eq!([100, 30_000].map(bundles), [4, 2]);
}
