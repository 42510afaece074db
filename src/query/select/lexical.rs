//! Looks at C text for which there is no tree: deleted lines, directives, code that is being cut.

use std::ops::Range;

/// The same text with blanks for its comments and for what stands between quotes. Offsets and lines stay.
pub(crate) fn without_comments(text: &str) -> String {
    let (bytes, mut plain, mut at) = (text.as_bytes(), text.as_bytes().to_vec(), 0);
    while let Some(skipped) = bytes.get(at..).and_then(|rest| memchr::memchr3(b'/', b'"', b'\'', rest)) {
        at += skipped;
        let hidden = match bytes[at..] {
            [b'/', b'*', ..] => at..text[at + 2..].find("*/").map_or(bytes.len(), |end| at + end + 4),
            [b'/', b'/', ..] => at..end_of(bytes, at, b'\n'),
            [quote @ (b'"' | b'\''), ..] => at + 1..end_of(bytes, at + 1, quote),
            _ => at..at,
        };
        at = hidden.end + usize::from(bytes[at] != b'/' || hidden.is_empty());
        plain[hidden].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
    }
    // Whole characters are blanked, so it is still UTF-8.
    String::from_utf8(plain).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// Each identifier or keyword, with its offset.
pub(crate) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    let pieces = text.split_inclusive(|character| !is_word(character)).map(move |piece| {
        at += piece.len();
        (at - piece.len(), piece.trim_end_matches(|character| !is_word(character)))
    });
    pieces.filter(|(_, word)| word.starts_with(|first: char| !first.is_ascii_digit()))
}

/// Where `wanted`, which has no blanks, stands in `text` with any blanks, and is no part of a longer word.
pub(crate) fn occurrences(text: &str, wanted: &str) -> Vec<Range<usize>> {
    let end_of_match = |start: usize| {
        wanted.chars().try_fold(start, |at, next| Some(text.len() - text[at..].trim_start().strip_prefix(next)?.len()))
    };
    let splits_word = |at: usize| text[..at].ends_with(is_word) && text[at..].starts_with(is_word);
    let starts = text.char_indices().filter(|&(_, first)| wanted.starts_with(first));
    let matches = starts.filter_map(|(start, _)| Some(start..end_of_match(start)?));
    matches.filter(|found| !splits_word(found.start) && !splits_word(found.end)).collect()
}

/// The whole lines of each directive, in text that has no comments.
pub(crate) fn directives(plain: &str) -> Vec<Range<usize>> {
    let (mut found, mut at, mut continues) = (Vec::<Range<usize>>::new(), 0, false);
    for line in plain.split_inclusive('\n') {
        let is_directive = continues || line.trim_start().starts_with('#');
        match found.last_mut() {
            Some(last) if continues => last.end = at + line.len(),
            _ if is_directive => found.push(at..at + line.len()),
            _ => {}
        }
        continues = is_directive && line.trim_end().ends_with('\\');
        at += line.len();
    }
    found
}

pub(crate) fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}

/// Where the next unescaped `closer` or line end is.
fn end_of(bytes: &[u8], mut at: usize, closer: u8) -> usize {
    while at < bytes.len() && bytes[at] != closer && bytes[at] != b'\n' {
        at += 1 + usize::from(bytes[at] == b'\\');
    }
    at.min(bytes.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_is_found_whatever_its_blanks_but_not_within_a_word() {
        assert_eq!(occurrences("é = ab[ i ] + b[i] + b[ix]", "b[i]"), vec![15..19]);
        assert_eq!(occurrences("* p + *pp + *p", "*p"), [0..3, 12..14]);
    }

    #[test]
    fn comments_and_strings_hold_no_words_or_directives() {
        let text = "a /* é\n# b */ = \"c\\\"//\" / d1; // e\n#define F \\\n 2x\ng";
        let plain = without_comments(text);
        assert_eq!(plain.len(), text.len());
        assert_eq!(words(&plain).map(|(_, word)| word).collect::<Vec<_>>(), ["a", "d1", "define", "F", "g"]);
        assert_eq!(
            directives(&plain).into_iter().map(|range| &text[range]).collect::<Vec<_>>(),
            ["#define F \\\n 2x\n"]
        );
    }
}
