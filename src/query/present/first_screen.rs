//! Arranges the nearest lines for a reader, who looks first for the name that was asked about.
//!
//! ```c
//! speed = 0;                    // 1: the likeliest writer stays first, if it is in the file that was asked about
//! speed = limit;                // 2: it names the variable
//! speed = 0;                    // 3: the same text again
//! *option->place = value;       // 4: a direct writer that does not name it
//! { "speed", &speed, 5 },       // 5: no writer, but it names the variable, so it leads the other rows of its table
//! ```

use rustc_hash::FxHashSet;

use super::order::FIRST_NEAR;
use crate::ir::{Op, Referent};
use crate::query::engine::found::Found;
use crate::query::select::criterion::Selection;
use crate::query::select::navigation::{named_by, subject_of};
use crate::query::{Linked, Rank, RankedLine, Tier};
use crate::source::{FileId, Sources};

/// Direct writers change places only among so many lines, so that the likeliest all stay there.
const SCREEN: usize = 40;
const MOST_BROUGHT_FORWARD: usize = 6;

/// The lines that write the criterion by name, or take its address.
#[derive(Default)]
pub(crate) struct NamingLines {
    lines: FxHashSet<(FileId, u32)>,
    /// A local's other writes are seldom about the same value.
    is_local: bool,
}

impl NamingLines {
    /// In the functions of which something was `found`.
    pub(crate) fn among(linked: &Linked, found: &Found, selections: &[Selection]) -> Self {
        let [selection] = selections else { return Self::default() };
        let Some((subject, referent)) = subject_of(linked, selection) else { return Self::default() };
        let mut functions =
            Vec::from_iter(found.instances().filter_map(|id| found.world.memory.instances[id].function()));
        functions.sort_unstable();
        functions.dedup();
        let mut lines = FxHashSet::default();
        for function in functions {
            let body = &linked.program.functions[function].body;
            let naming = body.mentions.iter().chain(&body.unspelled).filter(|mention| {
                std::mem::discriminant(&mention.referent) == std::mem::discriminant(&referent)
                    && named_by(linked, function, mention.referent) == Some(subject)
                    && matches!(body.nodes[mention.node].op, Op::Write(_) | Op::Address(_))
            });
            lines.extend(naming.filter_map(|mention| linked.sources.line_at(mention.name)));
        }
        Self { lines, is_local: matches!(referent, Referent::Local(_)) }
    }

    fn has(&self, line: &RankedLine) -> bool {
        self.lines.contains(&(line.file, line.line))
    }
}

/// `near` are the lines that the search for the nearest came to, sorted by rank. They stay so.
pub(super) fn arrange(near: &mut [RankedLine], naming: &NamingLines, sources: &Sources) {
    let [first_direct, first_further] =
        [Tier::Direct, Tier::Near].map(|tier| near.partition_point(|line| line.rank.tier() < tier));
    let home = near.first().map(|criterion| criterion.file);
    arrange_writers(near.get_mut(first_direct..first_further.min(SCREEN)).unwrap_or_default(), home, naming, sources);
    if !naming.is_local {
        bring_forward(&mut near[first_further..], naming);
    }
}

fn arrange_writers(writers: &mut [RankedLine], home: Option<FileId>, naming: &NamingLines, sources: &Sources) {
    let text_of = |line: &RankedLine| sources.get(line.file).map(|file| file.line_text(line.line).trim());
    let is_continued = |above: &RankedLine, below: &RankedLine| {
        (above.file, above.line + 1, above.rank) == (below.file, below.line, below.rank)
            && text_of(above).is_some_and(|text| !text.contains(';'))
    };
    let mut texts = FxHashSet::default();
    let lateness = |(index, statement): (usize, &[RankedLine])| {
        let is_repeat = !texts.insert(Vec::from_iter(statement.iter().map(text_of)));
        let stays_first = index == 0 && Some(statement[0].file) == home;
        ((!stays_first, !statement.iter().any(|line| naming.has(line)), is_repeat), statement.to_vec())
    };
    let mut statements = Vec::from_iter(writers.chunk_by(is_continued).enumerate().map(lateness));
    statements.sort_by_key(|&(lateness, _)| lateness);
    for (place, line) in writers.iter_mut().zip(statements.into_iter().flat_map(|(_, lines)| lines)) {
        *place = RankedLine { rank: place.rank, ..line };
    }
}

fn bring_forward(mut further: &mut [RankedLine], naming: &NamingLines) {
    for _ in 0..MOST_BROUGHT_FORWARD {
        let Some(index) = further.iter().position(|line| naming.has(line)) else { return };
        further[..=index].rotate_right(1);
        further[0].rank = Rank { cost: FIRST_NEAR, ..further[0].rank };
        further = &mut further[1..];
    }
}
