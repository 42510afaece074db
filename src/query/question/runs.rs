//! What runs of the program have executed.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use crate::base::some_of;
use crate::query::{Answer, Linked};
use crate::source::{FileId, SourceFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Verdict {
    Failing,
    Passing,
}

/// Cheap to clone. Two are equal if they hold the very same runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Runs {
    pub(crate) failing: Vec<Arc<Run>>,
    pub(crate) passing: Vec<Arc<Run>>,
}

#[derive(Debug, Default)]
pub(crate) struct Run {
    /// The tracefile, as the user named it.
    pub(crate) name: String,
    pub(crate) files: Vec<FileCounts>,
    /// The files whose records do not fit them. All of their lines count as run.
    pub(crate) stale: Vec<FileId>,
    /// What had to be guessed or left out to read it.
    pub(crate) remarks: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct FileCounts {
    pub(crate) file: FileId,
    /// The lines that have a counter. Nothing is known of the others.
    pub(crate) counted: FixedBitSet,
    /// Those of them that ran, in order.
    pub(crate) ran: Vec<Count>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Count {
    pub(crate) line: u32,
    pub(crate) times: u32,
}

/// One run, as `--executed` needs it: for each line that has a counter, whether it ran.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coverage {
    pub(crate) lines: FxHashMap<(FileId, u32), bool>,
    /// The tracefile.
    pub(crate) name: String,
    /// The files that it has a record of, usable or not.
    pub(crate) recorded: Vec<FileId>,
    pub(crate) notes: Vec<String>,
}

impl Verdict {
    /// Also that of its folder among recorded runs.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Failing => "failing",
            Self::Passing => "passing",
        }
    }

    pub(crate) fn opposite(self) -> Self {
        match self {
            Self::Failing => Self::Passing,
            Self::Passing => Self::Failing,
        }
    }
}

impl Runs {
    pub(crate) fn all(&self) -> impl Iterator<Item = &Arc<Run>> {
        self.failing.iter().chain(&self.passing)
    }
}

impl PartialEq for Runs {
    fn eq(&self, other: &Self) -> bool {
        self.failing.len() == other.failing.len() && self.all().map(Arc::as_ptr).eq(other.all().map(Arc::as_ptr))
    }
}

impl Eq for Runs {}

impl Run {
    pub(crate) fn recorded(&self) -> impl Iterator<Item = FileId> {
        self.files.iter().map(|counts| counts.file).chain(self.stale.iter().copied())
    }
}

impl FileCounts {
    /// The counts of one line add up. Those of lines that the file does not have are left out.
    pub(crate) fn new(file: &SourceFile, counts: impl Iterator<Item = Count>) -> Self {
        let (mut counted, mut ran) = (FixedBitSet::with_capacity(file.line_count() as usize + 1), Vec::new());
        counts.filter(|count| (1..=file.line_count()).contains(&count.line)).for_each(|count| {
            counted.insert(count.line as usize);
            if count.times > 0 {
                ran.push(count);
            }
        });
        ran.sort_by_key(|count| count.line);
        ran.dedup_by(|later, kept| {
            kept.times = kept.times.saturating_add(if later.line == kept.line { later.times } else { 0 });
            later.line == kept.line
        });
        ran.shrink_to_fit();
        Self { file: file.id, counted, ran }
    }

    /// Of each line that has a counter, in order.
    pub(crate) fn all(&self) -> impl Iterator<Item = Count> {
        let mut ran = self.ran.iter().copied().peekable();
        let lines = self.counted.ones().map(|line| line as u32);
        lines.map(move |line| ran.next_if(|count| count.line == line).unwrap_or(Count { line, times: 0 }))
    }
}

impl Coverage {
    pub(crate) fn of(run: &Run) -> Self {
        let lines = run.files.iter().flat_map(|own| own.all().map(|count| ((own.file, count.line), count.times > 0)));
        Self {
            lines: lines.collect(),
            name: run.name.clone(),
            recorded: run.recorded().collect(),
            notes: run.remarks.iter().map(|remark| format!("{}: {remark}", run.name)).collect(),
        }
    }

    /// Where the tracefile could not narrow `answer`.
    pub(crate) fn notes_on(&self, answer: &Answer, linked: &Linked) -> Vec<String> {
        let marked = answer.marks.chunk_by(|left, right| left.span.file == right.span.file).map(|own| own[0].span.file);
        let unknown = marked.filter(|&file| !self.recorded.contains(&file) && !linked.functions_in(file).is_empty());
        let names = some_of(unknown.filter_map(|file| Some(&linked.sources.get(file)?.name)));
        let note =
            (!names.is_empty()).then(|| format!("{} has no record of {names}: all there counts as run", self.name));
        self.notes.iter().cloned().chain(note).collect()
    }
}
