//! What the user is told of a tree's programs and of how they were linked.

use std::collections::{BTreeMap, BTreeSet};

use super::Bundle;
use super::route::{CodeHome, Router};
use crate::base::IdVec;
use crate::base::{Id, some_of};
use crate::ir::{Callee, Entity, ExecutableId, LinkDoubt, LinkGuess, UnitId};
use crate::memory::Models;
use crate::query::present::marks::by_file;
use crate::query::provisos::NO_MAIN;
use crate::query::{Basis, Mark, Question};
use crate::source::{FileId, Span};

/// An answer names no more guesses than this; `check` has them all.
const MOST_GUESSES: usize = 3;

/// A `main` and the files that it is linked with.
#[derive(Clone, Debug)]
pub(crate) struct ProgramOutline {
    /// Where its name is written.
    pub(crate) main: Span,
    /// Sorted by path, that of `main` among them.
    pub(crate) files: Vec<FileId>,
}

/// `homes` are those of the question's criteria, and `bundles` gave the answer.
pub(super) fn notes_on_linking(
    router: Router,
    question: &Question,
    homes: &[CodeHome],
    bundles: &[Bundle],
    chosen: Option<ExecutableId>,
    marks: &[Mark],
) -> Vec<String> {
    let mut notes = Vec::new();
    for (criterion, home) in question.criteria().into_iter().zip(homes) {
        notes.extend(why_outside(router, criterion.file, home, chosen).filter(|note| !notes.contains(note)));
    }
    let asked: BTreeSet<ExecutableId> = bundles.iter().flat_map(Bundle::executables).copied().collect();
    if asked.len() > 1 {
        let (count, mains) = (asked.len(), some_of(asked.iter().map(|&id| router.name_of(router.main_file(id)))));
        notes.push(format!("this answer is for {count} programs, and --main chooses one: {mains}"));
    }
    let shown: BTreeSet<FileId> = by_file(marks).map(|(file, _)| file).collect();
    let is_shown =
        |guess: &&LinkGuess| guess.taken.iter().any(|unit| shown.contains(&router.overview.units[unit.index()].file));
    let guesses = asked.iter().flat_map(|&id| &router.executables.all[id].guesses).filter(is_shown);
    let guesses: BTreeSet<String> = guesses.map(|guess| wording(router, guess)).collect();
    notes.extend(guesses.iter().take(MOST_GUESSES).map(|guess| format!("the linking is a guess: {guess}")));
    if guesses.len() > MOST_GUESSES {
        notes.push(format!("`santoku check` lists {} more such guesses", guesses.len() - MOST_GUESSES));
    }
    notes.extend(caveats_on(router, &shown));
    notes
}

/// Those about the whole tree, and the first few about the files that are shown.
fn caveats_on(router: Router, shown: &BTreeSet<FileId>) -> Vec<String> {
    let paths: BTreeSet<_> = shown.iter().filter_map(|&file| Some(&router.overview.sources.get(file)?.path)).collect();
    let (general, mut own): (Vec<_>, Vec<_>) = router.tree.caveats().iter().partition(|it| it.path.is_none());
    own.retain(|caveat| caveat.path.iter().all(|path| paths.contains(path)));
    let more = own.len().checked_sub(MOST_GUESSES).filter(|&more| more > 0);
    let more = more.map(|more| format!("`santoku check` lists {more} more such files"));
    general.iter().chain(own.iter().take(MOST_GUESSES)).map(|caveat| caveat.text.clone()).chain(more).collect()
}

/// One for each kind in the units of `bundles`. A likely answer says already that it may miss, and names only those
/// in the files of its `marks`.
pub(super) fn notes_on_blind_spots(router: Router, bundles: &[Bundle], basis: Basis, marks: &[Mark]) -> Vec<String> {
    let is_relevant = |span: Span| basis == Basis::Whole || by_file(marks).any(|(file, _)| file == span.file);
    let mut first = BTreeMap::new();
    for (id, unit) in router.overview.program.units.enumerated().filter(|(_, unit)| !unit.blind_spots.is_empty()) {
        let has_it = |bundle: &Bundle| match bundle {
            Bundle::Units { executables, strays } => {
                executables.iter().any(|&it| router.executables.all[it].has(id)) || strays.has(id, router.executables)
            }
            Bundle::Uncompiled(_) => false,
        };
        for &(blindness, span) in
            unit.blind_spots.iter().filter(|&&(_, span)| is_relevant(span) && bundles.iter().any(has_it))
        {
            first.entry(blindness).or_insert(span);
        }
    }
    first
        .into_iter()
        .map(|(blindness, span)| format!("{}: {}", router.overview.sources.place(span), blindness.warning()))
        .collect()
}

pub(super) fn outlines(router: Router, executables: impl Iterator<Item = ExecutableId>) -> Vec<ProgramOutline> {
    let outline = |id: ExecutableId| {
        let files = router.executables.all[id].members().map(|unit| router.overview.units[unit.index()].file).collect();
        Some(ProgramOutline { main: router.main_name(id)?, files })
    };
    let mut outlines: Vec<ProgramOutline> = executables.filter_map(outline).collect();
    outlines.sort_by_key(|outline| std::cmp::Reverse(outline.files.len()));
    outlines
}

fn why_outside(router: Router, file: FileId, home: &CodeHome, chosen: Option<ExecutableId>) -> Option<String> {
    let name = router.name_of(file);
    match *home {
        CodeHome::Programs { ref holders, .. } => chosen.filter(|chosen| !holders.contains(chosen)).map(|chosen| {
            let main = router.name_of(router.main_file(chosen));
            format!("{name} is not linked with {main}, so it is answered in the programs that hold it")
        }),
        CodeHome::Stray(_) if router.executables.all.len() == 0 => None,
        CodeHome::Stray(unit) => Some(format!("{name} is in no program: {}", why_stray(router, unit))),
        CodeHome::Uncompiled(file) => {
            let (_, why) = router.tree.compile(file)?;
            Some(format!("{name} is in no program, and is read alone: {why}"))
        }
    }
}

fn why_stray(router: Router, stray: UnitId) -> String {
    let own: BTreeSet<&str> =
        router.overview.units[stray.index()].exports().map(|(_, symbol)| symbol.link_name()).collect();
    let members = router.executables.all.iter().flat_map(|executable| executable.members());
    let mut replaced = members.flat_map(|member| {
        let unit = &router.overview.units[member.index()];
        unit.exports().filter(|(_, symbol)| own.contains(symbol.link_name())).map(|(_, symbol)| (unit.file, symbol))
    });
    match replaced.next() {
        Some((file, symbol)) => format!("`{}` is taken from {} instead", symbol.name, router.name_of(file)),
        None => "no main() is known to need what it defines".to_owned(),
    }
}

fn wording(router: Router, guess: &LinkGuess) -> String {
    let names =
        |units: &[UnitId]| some_of(units.iter().map(|unit| router.name_of(router.overview.units[unit.index()].file)));
    let (name, taken) = (&guess.name, names(&guess.taken));
    match &guess.doubt {
        LinkDoubt::Tie => format!("`{name}` may be that of any of {taken}"),
        LinkDoubt::PassesOver(others) => format!("`{name}` is taken from {taken} and not from {}", names(others)),
        LinkDoubt::ReplacesLibrary => format!("`{name}` is taken from {taken} and not from the system's library"),
        LinkDoubt::OfAnotherProgram => {
            format!("`{name}` is taken from {taken}, which seems to belong to another program")
        }
        LinkDoubt::ForAnotherSystem => format!("`{name}` is taken from {taken}, which seems to be for another system"),
    }
}

pub(super) fn linking(router: Router) -> Vec<String> {
    let all = &router.executables.all;
    if all.len() == 0 {
        return [NO_MAIN.to_owned()].into_iter().chain(defined_twice(router)).collect();
    }
    let guesses = all.iter().flat_map(|executable| &executable.guesses).map(|guess| wording(router, guess));
    let strays = (0..router.overview.units.len()).filter(|&unit| router.executables.is_stray(UnitId::new(unit)));
    let strays: Vec<&str> = strays.map(|unit| router.name_of(router.overview.units[unit].file)).collect();
    let strays = (!strays.is_empty()).then(|| format!("no program needs {}", some_of(strays)));
    strays.into_iter().chain(guesses).collect()
}

fn defined_twice(router: Router) -> Vec<String> {
    let mut files: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
    for unit in &router.overview.units {
        let symbols = unit.functions.iter().map(|&(symbol, _)| &unit.symbols[symbol]);
        for symbol in symbols.filter(|symbol| !symbol.is_internal && !symbol.is_weak) {
            files.entry(&symbol.name).or_default().push(router.name_of(unit.file));
        }
    }
    files.retain(|_, files| files.len() > 1);
    let note = |(name, files)| format!("{name}() is defined in {}: each file gets the nearest", some_of(files));
    files.into_iter().map(note).collect()
}

pub(super) fn without_body(router: Router, models: &Models) -> Vec<(String, Span)> {
    let (mut found, mut is_met) = (BTreeMap::new(), IdVec::filled(false, router.overview.program.globals.len()));
    let is_listed = |unit: UnitId| router.chosen.is_none_or(|chosen| router.executables.all[chosen].has(unit));
    for function in router.overview.program.functions.iter().filter(|function| is_listed(function.unit)) {
        for call in function.body.calls.iter() {
            if let Callee::Symbol(symbol) = call.callee
                && let Entity::Global(global) = router.overview.program.entity(function.unit, symbol)
                && !is_met[global]
                && let Some(&token) = function.body.tokens[call.node].first()
                && !std::mem::replace(&mut is_met[global], true)
                && let name = &router.overview.program.globals[global].name
                && !models.has(name)
            {
                found.entry(name.clone()).or_insert(token);
            }
        }
    }
    found.into_iter().collect()
}
