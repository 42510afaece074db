//! Makes one answer of those of several programs.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::base::Id;
use crate::query::present::marks::by_file;
use crate::query::select::index::Index;
use crate::query::{Answer, Calls, Mark, RankedLine};
use crate::source::Span;

pub(super) fn answers(mut all: Vec<Answer>, index: &Index) -> Answer {
    // An empty answer has notes on why it is empty, which are not true of the whole.
    if all.iter().any(|answer| !answer.marks.is_empty()) {
        for answer in all.iter_mut().filter(|answer| answer.marks.is_empty()) {
            (answer.notes, answer.provisos, answer.earlier_provisos) = Default::default();
        }
        all.retain(|answer| !answer.marks.is_empty() || !answer.order.is_empty() || !answer.suspects.is_empty());
    }
    // A chain is one program's.
    if let Some(shortest) = all.iter().filter(|answer| !answer.steps.is_empty()).min_by_key(|it| it.steps.len()) {
        return shortest.clone();
    }
    all.into_iter().reduce(|left, right| both(left, right, index)).unwrap_or_default()
}

pub(super) fn calls(all: impl Iterator<Item = Calls>, index: &Index) -> Option<Calls> {
    all.reduce(|mut known, other| {
        known.links.extend(other.links);
        known
            .links
            .sort_by_key(|link| (index.order(link.call), index.order(link.function.name_span), link.through_pointer));
        known.links.dedup_by(|later, earlier| later.call == earlier.call && later.function == earlier.function);
        known
    })
}

fn both(mut known: Answer, other: Answer, index: &Index) -> Answer {
    // Every field is named, so that a new one cannot be forgotten here.
    let Answer { marks, criteria, notes, provisos, earlier_provisos, steps: _, variables, order, suspects } = other;
    // The programs come largest first, and a tool or a test should not crowd out the application.
    let later = order.into_iter().map(|line| RankedLine { rank: line.rank.postponed(), ..line });
    (known.marks, known.order) =
        rayon::join(|| overlaid(&known.marks, &marks, index), || interleaved(&known.order, later));
    known.criteria.extend(criteria);
    known.criteria.sort_unstable_by_key(|&span| index.order(span));
    known.criteria.dedup();
    for note in notes {
        if !known.notes.contains(&note) {
            known.notes.push(note);
        }
    }
    known.provisos.add_all(&provisos);
    known.earlier_provisos.add_all(&earlier_provisos);
    known.variables.extend(variables);
    known.variables.sort_by_cached_key(|it| (index.order(it.declaration), it.name.clone(), it.distance));
    known.variables.dedup_by(|later, earlier| later.declaration == earlier.declaration && later.name == earlier.name);
    known.variables.sort_by_key(|variable| variable.distance);
    known.suspects.extend(suspects);
    known.suspects.sort_by(|left, right| right.score.total_cmp(&left.score));
    let mut seen = FxHashSet::default();
    known.suspects.retain(|suspect| seen.insert((suspect.span.file, suspect.line)));
    known
}

/// Each line once, at its earliest. Both are sorted by rank, and within a rank `first` leads.
fn interleaved(first: &[RankedLine], second: impl Iterator<Item = RankedLine>) -> Vec<RankedLine> {
    let (mut all, mut seen) = (Vec::with_capacity(first.len()), Vec::<FixedBitSet>::new());
    let mut add = |line: RankedLine| {
        seen.resize_with(seen.len().max(line.file.index() + 1), FixedBitSet::new);
        let in_file = &mut seen[line.file.index()];
        in_file.grow((line.line as usize + 1).next_power_of_two());
        all.extend((!in_file.put(line.line as usize)).then_some(line));
    };
    let mut first = first.iter().copied().peekable();
    for line in second {
        std::iter::from_fn(|| first.next_if(|own| own.rank <= line.rank)).chain([line]).for_each(&mut add);
    }
    first.for_each(add);
    all
}

/// Text that both mark gets the lesser distance. Each list is sorted and disjoint, and so is the result.
fn overlaid(left: &[Mark], right: &[Mark], index: &Index) -> Vec<Mark> {
    let mut files = Vec::from_iter(by_file(left).chain(by_file(right)).map(|(_, marks)| marks));
    files.sort_by_key(|marks| (index.order(marks[0].span).0, marks[0].span.file));
    let of_file = |layers: &[&[Mark]]| match *layers {
        [left, right] => overlaid_in_file(left, right),
        _ => layers.concat(),
    };
    files.par_chunk_by(|left, right| left[0].span.file == right[0].span.file).flat_map_iter(of_file).collect()
}

fn overlaid_in_file(left: &[Mark], right: &[Mark]) -> Vec<Mark> {
    let (file, mut rests) = (left[0].span.file, [left, right]);
    let (mut marks, mut done) = (Vec::<Mark>::with_capacity(left.len().max(right.len())), 0);
    while let Some(start) = rests.iter().filter_map(|rest| Some(rest.first()?.span.start.max(done))).min() {
        let (mut end, mut distance) = (u32::MAX, u32::MAX);
        for mark in rests.iter().filter_map(|rest| rest.first()) {
            match mark.span.start <= start {
                true => (end, distance) = (end.min(mark.span.end), distance.min(mark.distance)),
                false => end = end.min(mark.span.start),
            }
        }
        match marks.last_mut() {
            _ if end <= start => {}
            Some(last) if (last.span.end, last.distance) == (start, distance) => last.span.end = end,
            _ => marks.push(Mark { span: Span { file, start, end }, distance }),
        }
        done = end;
        rests = rests.map(|rest| &rest[usize::from(rest.first().is_some_and(|mark| mark.span.end <= done))..]);
    }
    marks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::{Basis, Rank, for_tests};

    #[test]
    fn what_two_programs_both_have_is_as_near_as_in_either_and_the_first_leads_each_tier() {
        let linked = for_tests::linked("int one, two;\nint three;\nint four;\n", &for_tests::models());
        let file = linked.units[0].file;
        let mark = |start, end, distance| Mark { span: Span { file, start, end }, distance };
        let ranked = |line, cost| RankedLine { file, line, rank: Rank { basis: Basis::Likely, cost } };
        let answer = |marks, order| Answer { marks, order, ..Answer::default() };
        let first = answer(vec![mark(0, 7, 3)], vec![ranked(2, 250), ranked(1, 900)]);
        let second = answer(vec![mark(4, 12, 1)], vec![ranked(3, 210), ranked(1, 450)]);
        let merged = answers(vec![first, second], &linked.index);
        assert_eq!(merged.marks, [mark(0, 4, 3), mark(4, 12, 1)]);
        assert_eq!(merged.order, [ranked(2, 250), ranked(3, 399), ranked(1, 799)]);
    }
}
