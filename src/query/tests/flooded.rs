//! The explorer's slices and ripples are those of the commands, but for distances that are far.

use super::open;
use crate::query::for_tests::cases;
use crate::query::{Answer, Basis, Codebase, Criterion, Distances, Options, Order, Question, Selector};

/// With all distances, and with the near ones.
fn both_ways(codebase: &Codebase, question: &Question, basis: Basis) -> Option<[Answer; 2]> {
    let [all, near] = [Distances::All, Distances::Near].map(|distances| {
        codebase.ask(question, &Options { basis, distances, order: Order::All, ..Options::default() }).ok()
    });
    assert_eq!(all.is_some(), near.is_some());
    Some([all?, near?])
}

fn questions_at(codebase: &Codebase, line: u32) -> [Question; 2] {
    let at = || vec![Criterion { file: codebase.units[0].file, line, selector: Selector::Line }];
    [Question::Slice(at()), Question::Ripple(at())]
}

/// Each byte that is marked and is no blank, with its distance.
fn marked(codebase: &Codebase, answer: &Answer) -> Vec<(u32, u32)> {
    let bytes = answer.marks.iter().flat_map(|mark| {
        let bytes = (mark.span.start..).zip(codebase.sources.text(mark.span).bytes());
        bytes.filter(|&(_, byte)| byte != b' ').map(|(offset, _)| (offset, mark.distance))
    });
    bytes.collect()
}

#[test]
fn in_a_small_program_all_is_near() {
    let mut compared = 0;
    for (path, source) in cases(&["likely", "calls"]) {
        let codebase = open(&source);
        let questions = (1..=source.lines().count() as u32).flat_map(|line| questions_at(&codebase, line));
        for (question, basis) in questions.flat_map(|it| [(it.clone(), Basis::Likely), (it, Basis::Whole)]) {
            let Some(answers) = both_ways(&codebase, &question, basis) else { continue };
            let [all, near] = answers.each_ref().map(|answer| {
                let listed = answer.nearest(&Options { basis, ..Options::default() });
                (marked(&codebase, answer), listed, answer.order.len(), &answer.notes, &answer.criteria)
            });
            assert_eq!(all, near, "{} {question:?} {basis:?}", path.display());
            compared += 1;
        }
    }
    assert!(compared > 200);
}

#[test]
fn in_a_large_one_the_lines_and_the_first_screen_are_the_same() {
    const STEPS: u32 = 250;
    let sums = "value = value * 3 + (value >> 1) - shared;\n".repeat(20);
    let step = |n| format!("void step{n}(void) {{ int value = level{};\n{sums}level{n} = shared = value; }}\n", n - 1);
    let each = |text: &dyn Fn(u32) -> String| (1..=STEPS).map(text).collect::<String>();
    let (levels, calls) = (each(&|n| format!("int level{n};")), each(&|n| format!("step{n}();")));
    let steps = each(&step);
    let codebase = open(&format!("int shared, level0; {levels}\n{steps}int main(void) {{ for (;;) {{ {calls} }} }}"));
    let mut capped = 0;
    for question in [5, 2_000, 22 * STEPS].into_iter().flat_map(|line| questions_at(&codebase, line)) {
        let [all, near] = both_ways(&codebase, &question, Basis::Likely).unwrap();
        assert_eq!((all.order.len(), all.likely_lines()), (near.order.len(), near.likely_lines()));
        assert_eq!(all.order[..40], near.order[..40]);
        let horizon = near.marks.iter().map(|mark| mark.distance).max().unwrap();
        let [all, near] = [&all, &near].map(|answer| marked(&codebase, answer));
        assert!(all.iter().map(|&(offset, distance)| (offset, distance.min(horizon))).eq(near.iter().copied()));
        capped += usize::from(all != near);
    }
    assert!(capped > 0);
}
