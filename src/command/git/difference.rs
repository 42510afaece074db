//! Compares the versions of one file.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;

use similar::{Algorithm, DiffOp, DiffTag};

use super::checkout::CheckoutConversion;
use super::repository::OldTexts;
use crate::query::Change;
use crate::source::SourceFile;

pub(super) struct Differences {
    pub(super) changes: Vec<Change>,
    /// The file also differs from the base where the tip does not.
    pub(super) leaves_some_out: bool,
}

/// What `file` has in place of `base`. With a `tip`, only where that differs from `base` too.
pub(super) fn differences(
    base: &str,
    tip: Option<&str>,
    file: &SourceFile,
    conversion: CheckoutConversion,
) -> Differences {
    let declared = as_declared(file, conversion);
    let old = compared_lines(base, conversion);
    let mut found = hunks(&old, &compared_lines(declared.as_deref().unwrap_or(file.text()), conversion));
    let count = found.len();
    if let Some(tip) = tip {
        let wanted: Vec<Range<usize>> =
            hunks(&old, &compared_lines(tip, conversion)).iter().map(DiffOp::old_range).collect();
        found.retain(|hunk| wanted.iter().any(|wanted| may_be_one(&old, wanted, &hunk.old_range())));
    }
    let written: Vec<&str> = base.lines().collect();
    let change = |hunk: &DiffOp| Change {
        file: file.id,
        lines: hunk.new_range().start as u32 + 1..hunk.new_range().end as u32 + 1,
        removed: written[hunk.old_range()].iter().flat_map(|line| [line, "\n"]).collect(),
    };
    Differences { changes: found.iter().map(change).collect(), leaves_some_out: found.len() < count }
}

/// Takes the deleted file that shares the most lines with `text`, if that is half of them, as git does.
pub(super) fn take_renamed(deleted: &mut OldTexts, text: &str) -> Option<String> {
    let lines: BTreeSet<&str> = text.lines().collect();
    let percent_shared = |old: &str| {
        let old: BTreeSet<&str> = old.lines().collect();
        100 * old.intersection(&lines).count() / old.len().max(lines.len()).max(1)
    };
    let shares = deleted.iter().filter_map(|(path, old)| Some((percent_shared(old.as_ref()?), path.clone())));
    let (share, path) = shares.max()?;
    (share >= 50).then(|| deleted.remove(&path))??
}

fn hunks(old: &[Cow<str>], new: &[Cow<str>]) -> Vec<DiffOp> {
    let mut operations = similar::capture_diff_slices(Algorithm::Patience, old, new);
    operations.retain(|operation| operation.tag() != DiffTag::Equal);
    operations
}

/// Whether two comparisons with `old` may have found the same edit there. They need not agree on which of several
/// equal lines, such as blank ones and braces, it comes after.
fn may_be_one(old: &[Cow<str>], first: &Range<usize>, second: &Range<usize>) -> bool {
    let between = old.get(first.end.min(second.end)..first.start.max(second.start)).unwrap_or_default();
    between.iter().all(|line| old.iter().filter(|&other| other == line).nth(1).is_some())
}

fn compared_lines(text: &str, conversion: CheckoutConversion) -> Vec<Cow<'_, str>> {
    text.lines().map(|line| if conversion.has_ident { without_ident(line) } else { line.into() }).collect()
}

/// `$Id: 5e1f.. $` becomes `$Id$`.
fn without_ident(line: &str) -> Cow<'_, str> {
    let mut pieces = line.split("$Id:");
    let first = pieces.next().unwrap_or_default();
    pieces.fold(first.into(), |done, piece| match piece.find('$') {
        Some(end) => format!("{done}$Id{}", &piece[end..]).into(),
        None => format!("{done}$Id:{piece}").into(),
    })
}

/// The file in the legacy encoding that git is told of, where we have guessed one.
fn as_declared(file: &SourceFile, conversion: CheckoutConversion) -> Option<String> {
    let encoding = conversion.encoding.filter(|encoding| encoding.is_ascii_compatible())?;
    let bytes = std::fs::read(&file.path).ok()?;
    let text = encoding.decode(&bytes).0;
    (text.lines().count() == file.text().lines().count()).then(|| text.into_owned())
}
