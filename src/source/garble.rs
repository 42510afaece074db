//! Damaged texts, for the property tests of whatever reads one. `PROPTEST_CASES` makes those run longer.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// One of `texts` after a few edits. `scraps` holds what may be inserted, with `~` between.
pub(crate) fn garbled(texts: &[&'static str], scraps: &'static str) -> impl Strategy<Value = String> + use<> {
    let edit = prop_oneof![
        1 => any::<Index>().prop_map(Edit::CutOff),
        4 => (any::<Index>(), 1..30usize).prop_map(|(at, length)| Edit::Remove(at, length)),
        6 => (any::<Index>(), select(Vec::from_iter(scraps.split('~')))).prop_map(|(at, scrap)| Edit::Insert(at, scrap)),
        2 => (any::<Index>(), 1..60usize, any::<Index>()).prop_map(|(from, length, to)| Edit::Repeat(from, length, to)),
    ];
    (select(texts.to_vec()), prop::collection::vec(edit, 1..12)).prop_map(|(text, edits)| garble(text, edits))
}

#[derive(Clone, Debug)]
enum Edit {
    CutOff(Index),
    Remove(Index, usize),
    Insert(Index, &'static str),
    Repeat(Index, usize, Index),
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
