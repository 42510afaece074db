//! A forecast is mostly what the analysis then finds.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use super::amendment_tests::{HARMFUL, HARMLESS, SHOP, analysis, fresh_by_type};
use super::{Analysis, Forecast};
use crate::base::Unwatched;
use crate::query::{Answer, Basis, Criterion, Distances, Options, Order, Question, Selector, for_tests};

fn forecast(source: &str, earlier: &Arc<Analysis>) -> Option<Forecast> {
    let foreseen = Mutex::new(None);
    analysis(source, Some(earlier), Some(&|forecast| *foreseen.lock().unwrap() = Some(forecast)));
    foreseen.into_inner().unwrap()
}

/// The likely lines of a slice and of a ripple: first as forecast, and then as found.
fn lines_at(line: usize, forecast: &Forecast, fresh: &Analysis) -> Option<[[BTreeSet<u32>; 2]; 2]> {
    let options = Options { basis: Basis::Likely, order: Order::All, distances: Distances::Near, ..Options::default() };
    let at = vec![Criterion { file: fresh.linked.units[0].file, line: line as u32, selector: Selector::Line }];
    let lines = |answer: Answer| answer.nearest(&options).iter().map(|it| it.line).collect();
    let [slice, ripple] = [Question::Slice(at.clone()), Question::Ripple(at)].map(|question| {
        Some(
            [forecast.answer(&question, &options, &Unwatched)?, fresh.ask(&question, &options, &Unwatched).ok()?]
                .map(lines),
        )
    });
    Some([slice?, ripple?])
}

fn line_of(text: &str, source: &str) -> usize {
    source[..source.find(text).unwrap()].matches('\n').count() + 1
}

#[test]
fn it_is_right_about_statements_that_move_no_pointer_far() {
    let others = [
        "n += flat(other);",
        "total = puts(text);",
        "memset(other, n, sizeof *other);",
        "if (n) exit(n);",
        "{ int *sum = &total; *sum += depth; }",
    ];
    let before = fresh_by_type(SHOP);
    // That a function no longer returns is not foreseen.
    for statement in HARMLESS.into_iter().filter(|&it| it != "for (;;) {}").chain(others) {
        let source = SHOP.replace("    if (!at->open)", &format!("{statement}\n    if (!at->open)"));
        let Some(forecast) = forecast(&source, &before) else { panic!("{statement}") };
        let [[guessed, found], _] =
            lines_at(line_of("return sum", &source), &forecast, &fresh_by_type(&source)).unwrap();
        assert_eq!(guessed, found, "{statement}");
    }
}

#[test]
fn a_new_call_brings_in_what_its_callee_writes_and_a_dropped_one_takes_it_out() {
    let source = |call: &str| {
        format!(
            "int level, rate;
            void raise(int by) {{
                level += by; }}
            int main(int argc, char **argv) {{
                rate = argc;
                {call}
                int seen = level;
                raise(0);
                return seen; }}"
        )
    };
    let [without, with] = ["", "raise(rate);"].map(source);
    let slice = |from: &str, to: &str| {
        let [[guessed, _], _] = lines_at(9, &forecast(to, &fresh_by_type(from)).unwrap(), &fresh_by_type(to)).unwrap();
        [3, 5, 6].map(|line| guessed.contains(&line))
    };
    assert_eq!([slice(&without, &with), slice(&with, &without)], [[true; 3], [false; 3]]);
}

#[test]
fn functions_and_globals_may_come_and_go() {
    let added = "static int spare; static void top_up(int by) {\n total += by + undeclared(spare); }\n";
    let larger = SHOP.replace("static int flat", &format!("{added}static int flat"));
    let larger = larger.replace("    ring(&one);", "    ring(&one);\n top_up(argc);");
    for (from, to) in [(SHOP, &*larger), (&larger, SHOP)] {
        let (forecast, fresh) = (forecast(to, &fresh_by_type(from)).unwrap(), fresh_by_type(to));
        let [[guessed, found], _] = lines_at(line_of("return sum", to), &forecast, &fresh).unwrap();
        assert!(guessed.contains(&(line_of("total += ", to) as u32)));
        assert!(guessed.symmetric_difference(&found).count() <= 1, "{guessed:?} {found:?}");
    }
}

#[test]
fn nothing_is_guessed_once_a_struct_has_changed() {
    let source = SHOP.replace("int price, count;", "int price, tax, count;");
    let forecast = forecast(&source, &fresh_by_type(SHOP)).unwrap();
    assert!(lines_at(line_of("return sum", &source), &forecast, &fresh_by_type(&source)).is_none());
}

#[test]
fn whichever_lines_are_dropped_doubled_or_swapped_most_forecasts_come_true() {
    let (mut random, mut right, mut all) = (fastrand::Rng::with_seed(1), 0, 0);
    let shops = HARMFUL.map(|statement| SHOP.replace("/* slot */", statement));
    let cases = for_tests::cases(&["memory", "calls", "control", "library"]).into_iter().map(|(_, source)| source);
    for source in cases.chain(shops).collect::<BTreeSet<_>>() {
        let mut lines = Vec::from_iter(source.lines());
        let statements =
            Vec::from_iter((0..lines.len()).filter(|&at| lines[at].starts_with(' ') && lines[at].contains(';')));
        let [Some(&at), Some(&other)] = [(); 2].map(|()| random.choice(&statements)) else { continue };
        match random.u8(..3) {
            0 => _ = lines.remove(at),
            1 => lines.insert(other, lines[at]),
            _ => lines.swap(at, other),
        }
        let edited = lines.join("\n");
        for (from, to) in [(&source, &edited), (&edited, &source)] {
            let (Some(forecast), fresh) = (forecast(to, &fresh_by_type(from)), fresh_by_type(to)) else { continue };
            let asked = random.choose_multiple(statements.iter(), 4).into_iter();
            for [guessed, found] in asked.filter_map(|&line| lines_at(line + 1, &forecast, &fresh)).flatten() {
                (right, all) = (right + usize::from(guessed == found), all + 1);
            }
        }
    }
    assert!(all > 1_000 && right * 100 > all * 88, "{right} of {all}");
}
