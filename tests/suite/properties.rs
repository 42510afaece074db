//! Laws that tie the questions and the algorithms to each other, on random programs.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::generator::{FILE, Program, for_each_program};
use crate::santoku::{Batch, number};

type Characters = BTreeSet<(usize, usize)>;

/// How many criteria of each program a law is tried on.
const DRAWN: usize = 4;

#[test]
fn b_is_in_the_ripple_of_a_exactly_when_a_is_in_the_slice_of_b() {
    for_each_program(200..230, |program, _, batch| {
        let statements = program.statements();
        let mut answers = |command: &str| -> Result<BTreeMap<_, _>, String> {
            let answer = |&line| Ok((line, batch.try_ask(&format!("{command} {FILE}:{line}"))?.lines(FILE)));
            statements.iter().map(answer).collect()
        };
        let (slices, ripples) = (answers("slice")?, answers("ripple")?);
        for (a, b) in statements.iter().flat_map(|a| statements.iter().map(move |b| (a, b))) {
            let (in_ripple, in_slice) = (ripples[a].contains(b), slices[b].contains(a));
            if in_ripple != in_slice {
                return Err(format!("{b} in the ripple of {a}: {in_ripple}; {a} in the slice of {b}: {in_slice}"));
            }
        }
        Ok(())
    });
}

#[test]
fn a_restricted_answer_lies_within_the_full_one() {
    for_each_program(230..250, |program, _, batch| {
        for (line, command) in drawn(program).into_iter().flat_map(|line| [(line, "slice"), (line, "ripple")]) {
            let chains: [&[&str]; 4] = [
                &["--local", "--ascend-only", ""],
                &["--local", "--descend-only", ""],
                &["--data-only", ""],
                &["--depth 0", "--depth 1", "--depth 3", ""],
            ];
            chains.iter().try_for_each(|flags| nested(batch, &format!("{command} {FILE}:{line}"), flags))?;
        }
        Ok(())
    });
}

#[test]
fn a_likely_answer_lies_within_the_whole_one() {
    for_each_program(400..420, |program, _, batch| {
        for line in drawn(program) {
            for command in ["slice", "ripple", "reach", "defs", "deps", "slice --data-only"] {
                nested(batch, &format!("{command} {FILE}:{line}"), &["--likely", ""])?;
            }
        }
        Ok(())
    });
}

#[test]
fn the_nearest_lines_are_the_first_of_one_more() {
    for_each_program(420..432, |program, _, batch| {
        for (line, command) in drawn(program).into_iter().zip(["slice", "ripple", "reach", "slice --likely"]) {
            let mut before = Vec::new();
            for count in 1..12 {
                let question = format!("{command} {FILE}:{line} --nearest {count}");
                let reply = batch.try_ask(&question)?;
                let nearest: Vec<usize> = reply.list("nearest").iter().map(|it| number(&it["line"])).collect();
                let shown: BTreeSet<usize> = reply.lines(FILE).into_iter().collect();
                if !nearest.starts_with(&before) || nearest.len() > count || shown != nearest.iter().copied().collect()
                {
                    return Err(format!("`{question}` lists {nearest:?} and shows {shown:?}, after {before:?}"));
                }
                before = nearest;
            }
        }
        Ok(())
    });
}

#[test]
fn a_dice_is_what_the_good_slice_leaves_of_the_bad_one() {
    for_each_program(250..265, |program, _, batch| {
        let statements = program.statements();
        for pair in program.probes().windows(2) {
            let [(_, bad), (_, good)] = pair else { unreachable!() };
            let left = &ask(batch, &format!("slice {bad}"))? - &ask(batch, &format!("slice {good}"))?;
            let (question, left) = (format!("dice {bad} --minus {good}"), on_lines(left, &statements));
            let dice = on_lines(ask(batch, &question)?, &statements);
            within((&question, &dice), ("the difference of the slices", &left))?;
            within(("the difference of the slices", &left), (&question, &dice))?;
        }
        Ok(())
    });
}

#[test]
fn a_chop_lies_within_the_ripple_of_its_source_and_the_slice_of_its_target() {
    let chops = for_each_program(265..290, |program, _, batch| {
        let pairs = dependent_pairs(program, batch)?;
        for (source, target) in &pairs {
            let question = format!("chop {FILE}:{source} {FILE}:{target}");
            let chop = on_lines(ask(batch, &question)?, &program.statements());
            if let Some(end) = [source, target].into_iter().find(|&end| chop.iter().all(|(line, _)| line != end)) {
                return Err(format!("`{question}` lacks line {end}, though its source is in its target's slice"));
            }
            for outer in [format!("ripple {FILE}:{source}"), format!("slice {FILE}:{target}")] {
                within((&question, &chop), (&outer, &ask(batch, &outer)?))?;
            }
            nested(batch, &question, &["--local", ""])?;
        }
        Ok(pairs.len())
    });
    assert!(chops.iter().sum::<usize>() > chops.len());
}

#[test]
fn each_step_of_why_is_a_dependence() {
    let chains = for_each_program(290..315, |program, _, batch| {
        let pairs = dependent_pairs(program, batch)?;
        for (source, target) in &pairs {
            let question = format!("why {FILE}:{target} {FILE}:{source}");
            let reply = batch.try_ask(&question)?;
            let lines: Vec<_> = reply.list("steps").iter().map(|step| number(&step["line"])).collect();
            if (lines.first(), lines.last()) != (Some(source), Some(target)) {
                return Err(format!("`{question}` goes through {lines:?}"));
            }
            for step in lines.windows(2) {
                let direct = format!("slice {FILE}:{} --depth 1", step[1]);
                if !batch.try_ask(&direct)?.lines(FILE).contains(&step[0]) {
                    return Err(format!("`{question}` goes through {lines:?}, but `{direct}` lacks line {}", step[0]));
                }
            }
        }
        Ok(pairs.len())
    });
    assert!(chains.iter().sum::<usize>() > chains.len());
}

#[test]
fn the_reuse_and_summary_slicers_agree() {
    for_each_program(315..345, |program, _, batch| {
        let algorithms = ["--algorithm reuse", "--algorithm summary", "--algorithm reuse"];
        drawn(program).iter().try_for_each(|line| nested(batch, &format!("slice {FILE}:{line}"), &algorithms))
    });
}

#[test]
fn less_context_and_coarser_jumps_only_add() {
    for_each_program(345..365, |program, _, batch| {
        for line in drawn(program).into_iter().filter(|_| is_short(program)) {
            let question = format!("slice {FILE}:{line} --algorithm");
            nested(batch, &question, &["summary", "call-strings:2", "call-strings:1", "insensitive"])?;
            nested(batch, &question, &["summary", "folded:2", "insensitive"])?;
            nested(batch, &question, &["summary", "folded", "insensitive"])?;
            nested(batch, &question, &["summary --jumps precise", "summary --jumps augmented"])?;
        }
        Ok(())
    });
}

#[test]
fn merged_and_summary_chops_are_equal_and_within_the_coarser_ones() {
    for_each_program(365..390, |program, _, batch| {
        if !is_short(program) {
            return Ok(());
        }
        for (source, target) in dependent_pairs(program, batch)? {
            let question = format!("chop {FILE}:{source} {FILE}:{target} --algorithm");
            nested(batch, &question, &["merged", "summary", "merged", "insensitive"])?;
            if share_a_function(program, source, target) {
                for coarser in ["mixed", "call-strings:2", "folded:2"] {
                    nested(batch, &question, &["merged", coarser, "insensitive"])?;
                }
            }
        }
        Ok(())
    });
}

/// In longer programs, the algorithms that explode spend seconds on getting to their budgets.
fn is_short(program: &Program) -> bool {
    program.source().lines().count() < 150
}

fn drawn(program: &Program) -> Vec<usize> {
    Rng::with_seed(program.seed).choose_multiple(program.statements(), DRAWN)
}

/// Lines of which the first is in the slice of the second.
fn dependent_pairs(program: &Program, batch: &mut Batch) -> Result<Vec<(usize, usize)>, String> {
    let (mut pairs, mut random) = (Vec::new(), Rng::with_seed(program.seed));
    for target in drawn(program) {
        let slice = batch.try_ask(&format!("slice {FILE}:{target}"))?.lines(FILE);
        let sources = program.statements().into_iter().filter(|line| slice.contains(line) && *line != target);
        pairs.extend(random.choose_multiple(sources, 2).into_iter().map(|source| (source, target)));
    }
    Ok(pairs)
}

fn share_a_function(program: &Program, first: usize, second: usize) -> bool {
    program.source().lines().take(first.max(second)).skip(first.min(second)).all(|line| line != "}")
}

/// Blanks are left out: a span takes them in only where its neighbours have one distance.
fn ask(batch: &mut Batch, question: &str) -> Result<Characters, String> {
    let source = std::fs::read_to_string(batch.folder.join(FILE)).unwrap();
    let lines: Vec<_> = source.lines().map(str::as_bytes).collect();
    let characters = batch.try_ask(&format!("{question} --spans"))?.characters(FILE);
    Ok(characters.into_iter().filter(|(line, column)| lines[line - 1][column - 1] != b' ').collect())
}

fn on_lines(mut characters: Characters, lines: &[usize]) -> Characters {
    characters.retain(|(line, _)| lines.contains(line));
    characters
}

/// The answer with each of `flags` lies within that with the next. An algorithm that stops at its budget is passed over.
fn nested(batch: &mut Batch, question: &str, flags: &[&str]) -> Result<(), String> {
    let answer = |flags| {
        let question = format!("{question} {flags}");
        ask(batch, &question).map(|characters| (question, characters))
    };
    let finished =
        flags.iter().map(answer).filter(|answer| !answer.as_ref().is_err_and(|error| error.contains("stopped a")));
    let answers = finished.collect::<Result<Vec<_>, _>>()?;
    if answers.len() < 2 {
        return Err(format!("`{question}` stops at its budget with {flags:?}"));
    }
    answers.windows(2).try_for_each(|pair| within((&pair[0].0, &pair[0].1), (&pair[1].0, &pair[1].1)))
}

fn within(inner: (&str, &Characters), outer: (&str, &Characters)) -> Result<(), String> {
    match inner.1.difference(outer.1).next() {
        Some((line, column)) => Err(format!("{line}:{column} is in `{}`, but not in `{}`", inner.0, outer.0)),
        None => Ok(()),
    }
}
