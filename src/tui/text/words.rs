//! Words of a line, search patterns, and numbers in prose.

use std::ops::Range;

/// What `/` and `*` look for. Case matters only if it has a capital or is a whole word.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Needle {
    pub(crate) text: String,
    pub(crate) is_whole_word: bool,
}

impl Needle {
    /// The matches, in order and without overlap.
    pub(crate) fn find_all(&self, haystack: &str) -> Vec<Range<usize>> {
        if self.text.is_empty() {
            return Vec::new();
        }
        let lowered;
        let searched = if self.is_whole_word || self.text.bytes().any(|byte| byte.is_ascii_uppercase()) {
            haystack
        } else {
            lowered = haystack.to_ascii_lowercase();
            &lowered
        };
        let stands_alone = |range: &Range<usize>| {
            !haystack[..range.start].ends_with(is_word_character)
                && !haystack[range.end..].starts_with(is_word_character)
        };
        let matches = searched.match_indices(&self.text).map(|(start, found)| start..start + found.len());
        matches.filter(|range| !self.is_whole_word || stands_alone(range)).collect()
    }
}

/// The identifiers and keywords of `line`, also those in comments and strings.
pub(crate) fn words(line: &str) -> impl Iterator<Item = Range<usize>> {
    let mut from = 0;
    let runs = std::iter::from_fn(move || {
        let start = from + line[from..].find(is_word_character)?;
        from =
            line[start..].find(|character| !is_word_character(character)).map_or(line.len(), |length| start + length);
        Some(start..from)
    });
    runs.filter(|run| !line.as_bytes()[run.start].is_ascii_digit())
}

pub(crate) fn word_at(line: &str, column: u32) -> Option<Range<usize>> {
    let byte = byte_of(line, column);
    words(line).find(|word| byte < word.end).filter(|word| word.start <= byte)
}

/// The column of the last word of `name`, where the line has it.
pub(crate) fn written_at(line: &str, name: &str) -> Option<u32> {
    let find = |text: &str| Needle { text: text.to_owned(), is_whole_word: true }.find_all(line).into_iter().next();
    let last_word = words(name).last()?;
    let whole = find(name).map(|found| found.start + last_word.start);
    Some(column_of(line, whole.or_else(|| Some(find(&name[last_word])?.start))?))
}

/// Where `column` starts, or the end of a shorter line.
pub(crate) fn byte_of(line: &str, column: u32) -> usize {
    line.char_indices().nth(column.saturating_sub(1) as usize).map_or(line.len(), |(byte, _)| byte)
}

pub(crate) fn column_of(line: &str, byte: usize) -> u32 {
    line.char_indices().take_while(|&(start, _)| start < byte).count() as u32 + 1
}

/// The first column that is not blank.
pub(crate) fn first_column(line: &str) -> u32 {
    line.chars().position(|character| !character.is_whitespace()).map_or(1, |index| index as u32 + 1)
}

fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}
