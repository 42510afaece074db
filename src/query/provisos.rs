//! The assumptions that an answer rests on. They are put into words last, so that each kind gets one note however many
//! programs have answered.

use std::collections::{BTreeMap, BTreeSet};

use super::Basis;
use crate::base::some_of;
use crate::memory::Method;

pub(super) const NO_MAIN: &str =
    "there is no main(): an outside caller is assumed to call the exported functions in any order";
pub(super) const NO_BODY: &str = " has no body";

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Provisos {
    subjects: BTreeMap<Proviso, Subjects>,
    /// The coarsest that the answer rests on.
    method: Method,
}

/// At one distance they are told in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Proviso {
    NoMain,
    DeadCode,
    NoBody(Basis),
    UnreadableCode(Basis),
    SharedMemory,
    SuddenJumps,
    OverBudget,
    Tangled,
}

/// What a proviso is about, each with its distance from the criterion.
#[derive(Clone, Debug, Default, PartialEq)]
struct Subjects {
    named: BTreeMap<String, u32>,
    nameless: Option<u32>,
}

impl Provisos {
    pub(super) fn add_named(&mut self, proviso: Proviso, name: &str, distance: u32) {
        let named = &mut self.subjects.entry(proviso).or_default().named;
        match named.get_mut(name) {
            Some(known) => *known = distance.min(*known),
            None => _ = named.insert(name.to_owned(), distance),
        }
    }

    pub(super) fn add(&mut self, proviso: Proviso, distance: u32) {
        let nameless = &mut self.subjects.entry(proviso).or_default().nameless;
        *nameless = Some(nameless.map_or(distance, |known| known.min(distance)));
    }

    pub(super) fn add_method(&mut self, method: Method, distance: u32) {
        self.method = self.method.max(method);
        self.add(Proviso::Tangled, distance);
    }

    pub(super) fn add_all(&mut self, other: &Self) {
        self.method = self.method.max(other.method);
        for (&proviso, Subjects { named, nameless }) in &other.subjects {
            named.iter().for_each(|(name, &distance)| self.add_named(proviso, name, distance));
            nameless.iter().for_each(|&distance| self.add(proviso, distance));
        }
    }

    /// The nearer one is to the criterion, the more it bears on the answer, and the sooner it comes.
    pub(super) fn notes(&self) -> Vec<String> {
        let mut all = Vec::from_iter(&self.subjects);
        all.sort_by_key(|(_, subjects)| subjects.named.values().chain(&subjects.nameless).min());
        all.into_iter().filter_map(|(&proviso, subjects)| self.note(proviso, subjects)).collect()
    }

    fn note(&self, proviso: Proviso, subjects: &Subjects) -> Option<String> {
        let names = subjects.nearest_first();
        let memory = || match (names.is_empty(), subjects.nameless) {
            (true, _) => "some memory behind pointers".to_owned(),
            (false, None) => some_of(&names),
            (false, Some(_)) => format!("{}, and some memory behind pointers", some_of(&names)),
        };
        let unordered = |cause| format!("{cause} {}: there, every write is taken to reach every read", memory());
        Some(match proviso {
            Proviso::NoMain => NO_MAIN.to_owned(),
            Proviso::DeadCode => format!(
                "nothing that runs calls {}: an outside caller is assumed to call all such code in any order",
                some_of(&names)
            ),
            Proviso::NoBody(basis) | Proviso::UnreadableCode(basis) => unknown_code(&names, basis),
            Proviso::SharedMemory => {
                format!(
                    "a thread, a handler or another process shares {}: it may read or write that at any time",
                    memory()
                )
            }
            Proviso::SuddenJumps => unordered("a handler may jump out of any code that uses"),
            Proviso::OverBudget => unordered("it would cost too much to follow the order of accesses to"),
            Proviso::Tangled => format!("pointers are too tangled to follow without types: {}", trusted(self.method)?),
        })
    }
}

impl Subjects {
    fn nearest_first(&self) -> Vec<&str> {
        let sorted: BTreeSet<_> = self.named.iter().map(|(name, distance)| (distance, name.as_str())).collect();
        sorted.into_iter().map(|(_, name)| name).collect()
    }
}

fn unknown_code(reasons: &[&str], basis: Basis) -> String {
    let assumed = match basis {
        Basis::Whole => "assumed to read and write all that it can reach",
        Basis::Likely => "taken to read and write only what it is handed",
    };
    match reasons {
        [only] => format!("{only}: it is {assumed}"),
        [first, others @ ..] if first.ends_with(NO_BODY) => {
            let verb = if others.len() == 1 { "has" } else { "have" };
            let others = some_of(others.iter().map(|why| why.trim_end_matches(NO_BODY)));
            format!("{first}, nor {verb} {others}: each is {assumed}")
        }
        all => format!("{}: each is {assumed}", some_of(all)),
    }
}

fn trusted(method: Method) -> Option<&'static str> {
    Some(match method {
        Method::Untyped => return None,
        Method::Fitting => "a struct or a function is not used as one of another type unless a cast relates the two",
        Method::ByType => "structs of one type count as one, and are not used as others unless a cast relates them",
        Method::Pooled => "structs of one type count as one, and a pointer with many targets has those of all such",
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_programs_share_one_note_of_each_kind_and_the_nearest_leads() {
        let (mut first, mut second) = (Provisos::default(), Provisos::default());
        first.add_named(Proviso::OverBudget, "total", 4);
        first.add_method(Method::Pooled, 3);
        second.add_named(Proviso::OverBudget, "count", 5);
        second.add_named(Proviso::OverBudget, "total", 6);
        second.add(Proviso::OverBudget, 2);
        second.add_method(Method::ByType, 3);
        first.add_all(&second);
        let [order, pointers] = &first.notes()[..] else { panic!("{first:?}") };
        assert!(order.contains("accesses to total, count, and some memory behind pointers:"), "{order}");
        assert!(pointers.ends_with("a pointer with many targets has those of all such"), "{pointers}");
    }
}
