//! What can be asked, by the commands and the explorer alike.

mod runs;

use std::collections::BTreeSet;
use std::num::NonZeroUsize;
use std::sync::Arc;

pub(crate) use self::runs::*;
use crate::source::FileId;

/// A point of interest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Criterion {
    pub(crate) file: FileId,
    pub(crate) line: u32,
    pub(crate) selector: Selector,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Selector {
    /// Everything on the line.
    Line,
    /// Each occurrence of a variable, or of a member as it is written (`s->len`).
    Name(String),
    /// The token there, as a click does.
    Column(u32),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    Slice(Vec<Criterion>),
    Ripple(Vec<Criterion>),
    Dice {
        bad: Criterion,
        good: Vec<Criterion>,
    },
    /// A dice of runs: what the failing ones executed and `bad` can depend on, the most suspect first.
    Suspects {
        bad: Option<Criterion>,
        good: Vec<Criterion>,
        runs: Runs,
    },
    Chop {
        source: Criterion,
        target: Criterion,
    },
    /// One shortest chain from `place` to `criterion`.
    Why {
        criterion: Criterion,
        place: Criterion,
    },
    Reach(Criterion),
    Defs(Criterion),
    Deps(Criterion),
    /// The ripple of changed lines. A line without code is no error.
    Impact(Changes),
    /// Why the whole analysis takes two accesses to touch the same memory.
    Alias {
        first: Criterion,
        second: Criterion,
    },
}

/// How the program differs from an older version.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Changes {
    pub(crate) lines: Vec<Change>,
    /// Those that the settings define otherwise.
    pub(crate) macros: BTreeSet<String>,
}

/// Lines of today's file that differ from an older version.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) file: FileId,
    /// Where lines were only deleted this is empty, and starts at the line that follows them.
    pub(crate) lines: std::ops::Range<u32>,
    /// The text that stood there before.
    pub(crate) removed: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub(crate) basis: Basis,
    pub(crate) order: Order,
    pub(crate) scope: Scope,
    pub(crate) data_only: bool,
    pub(crate) depth: Option<u32>,
    pub(crate) executed: Option<Arc<Coverage>>,
    /// `None` is the question's default.
    pub(crate) algorithm: Option<Algorithm>,
    pub(crate) jumps: Jumps,
    /// Only the program whose `main` is in this file, whichever was chosen when the tree was opened.
    pub(crate) main: Option<FileId>,
    pub(crate) distances: Distances,
}

/// Which distances a slice or a ripple must have right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Distances {
    #[default]
    All,
    /// Those of the nearest thousand lines or so. All further lines may be given the least that any of them has.
    Near,
}

/// Which dependences count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Basis {
    /// Those that the program's own text gives a reason for. Some real ones may be missed.
    Likely,
    /// Also those that have to be assumed.
    #[default]
    Whole,
}

/// How many lines are wanted nearest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    /// The order does not matter, which spares the work of finding it.
    #[default]
    None,
    All,
    /// The answer is cut down to these.
    First(NonZeroUsize),
    /// Only those that the search for the nearest comes to, which spares the walks over both graphs. For a question that
    /// [has one](Question::has_preview). It may hold a line that the whole graph would rule out.
    Preview,
}

/// Which functions an answer may enter from the criterion's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Scope {
    #[default]
    Whole,
    AscendOnly,
    DescendOnly,
    Local,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Algorithm {
    Summary,
    Reuse,
    Insensitive,
    CallStrings(u32),
    /// `None` is unlimited.
    Folded(Option<u32>),
    Merged,
    Mixed,
}

/// Kumar and Horwitz's algorithm 3 or 2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Jumps {
    #[default]
    Precise,
    Augmented,
}

impl Question {
    /// Whether the search for the nearest finds the first lines of its answer.
    pub(crate) fn has_preview(&self, options: &Options) -> bool {
        options.basis == Basis::Likely && self.is_unlimited_list(options)
    }

    /// Whether floods are enough to answer it.
    pub(super) fn is_flooded(&self, options: &Options) -> bool {
        (options.distances, options.jumps) == (Distances::Near, Jumps::Precise) && self.is_unlimited_list(options)
    }

    /// Whether it asks for all lines of a slice or a ripple, in order.
    fn is_unlimited_list(&self, options: &Options) -> bool {
        let Options {
            order,
            scope,
            data_only,
            depth,
            ref executed,
            algorithm,
            basis: _,
            jumps: _,
            main: _,
            distances: _,
        } = *options;
        matches!(self, Self::Slice(_) | Self::Ripple(_))
            && (order, scope, data_only) == (Order::All, Scope::Whole, false)
            && (depth, executed.is_some(), algorithm) == (None, false, None)
    }

    /// In the order in which they are written.
    pub(super) fn criteria(&self) -> Vec<&Criterion> {
        match self {
            Self::Slice(criteria) | Self::Ripple(criteria) => criteria.iter().collect(),
            Self::Dice { bad, good } => std::iter::once(bad).chain(good).collect(),
            Self::Suspects { bad, good, .. } => bad.iter().chain(good).collect(),
            Self::Chop { source: first, target: second }
            | Self::Why { criterion: first, place: second }
            | Self::Alias { first, second } => vec![first, second],
            Self::Reach(criterion) | Self::Defs(criterion) | Self::Deps(criterion) => vec![criterion],
            Self::Impact(_) => Vec::new(),
        }
    }
}

impl Options {
    /// Whether the whole graph alone gives the answer.
    pub(super) fn is_plain(&self) -> bool {
        self.basis == Basis::Whole && self.order == Order::None
    }
}

impl Order {
    pub(crate) fn limit(self) -> Option<NonZeroUsize> {
        match self {
            Self::First(count) => Some(count),
            Self::None | Self::All | Self::Preview => None,
        }
    }
}
