//! Where the text of the earlier program stands today.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::query::Change;
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Version {
    Earlier,
    Today,
}

/// For each changed file, in order.
pub(crate) struct Hunks(BTreeMap<FileId, Vec<Hunk>>);

struct Hunk {
    earlier: Range<u32>,
    today: Range<u32>,
    removed: String,
}

impl Version {
    pub(super) fn other(self) -> Self {
        if self == Self::Today { Self::Earlier } else { Self::Today }
    }
}

impl Hunk {
    fn bytes_in(&self, version: Version) -> &Range<u32> {
        match version {
            Version::Earlier => &self.earlier,
            Version::Today => &self.today,
        }
    }
}

impl Hunks {
    /// The changes of each file are sorted.
    pub(crate) fn new(changes: &[Change], sources: &Sources) -> Self {
        let mut by_file: BTreeMap<FileId, Vec<Hunk>> = BTreeMap::new();
        for (change, file) in changes.iter().filter_map(|change| Some((change, sources.get(change.file)?))) {
            let (text, hunks) = (file.text(), by_file.entry(file.id).or_default());
            let start_of = |line| file.line_span(line).map_or(text.len() as u32, |line| line.start);
            let today = start_of(change.lines.start)..start_of(change.lines.end);
            let lacks_line_end = today.start > 0 && !text[..today.start as usize].ends_with('\n');
            let removed = if lacks_line_end { format!("\n{}", change.removed) } else { change.removed.clone() };
            let (earlier_end, today_end) = hunks.last().map_or((0, 0), |last| (last.earlier.end, last.today.end));
            let start = earlier_end + (today.start - today_end);
            hunks.push(Hunk { earlier: start..start + removed.len() as u32, today, removed });
        }
        Self(by_file)
    }

    pub(crate) fn earlier_texts(&self, sources: &Sources) -> Vec<(FileId, String)> {
        let earlier = |(&file, hunks): (&FileId, &Vec<Hunk>)| {
            let (today, mut text, mut done) = (sources.get(file)?.text(), String::new(), 0);
            for Hunk { today: range, removed, .. } in hunks {
                text.extend([&today[done..range.start as usize], removed]);
                done = range.end as usize;
            }
            Some((file, text + &today[done..]))
        };
        self.0.iter().filter_map(earlier).collect()
    }

    /// The text that only this version has.
    pub(super) fn spans(&self, version: Version) -> impl Iterator<Item = Span> {
        self.0.iter().flat_map(move |(&file, hunks)| {
            let ranges = hunks.iter().map(move |hunk| hunk.bytes_in(version));
            ranges.map(move |range| Span { file, start: range.start, end: range.end })
        })
    }

    /// Where a span of that version is today, if no hunk touches it.
    pub(super) fn today(&self, version: Version, span: Span) -> Option<Span> {
        let Some(hunks) = self.0.get(&span.file) else { return Some(span) };
        let before = hunks.partition_point(|hunk| hunk.bytes_in(version).end <= span.start);
        if hunks.get(before).is_some_and(|next| next.bytes_in(version).start < span.end) {
            return None;
        }
        let ends = |last: &Hunk| (last.bytes_in(version).end, last.today.end);
        let (from, to) = hunks[..before].last().map_or((0, 0), ends);
        Some(Span { file: span.file, start: span.start - from + to, end: span.end - from + to })
    }
}
