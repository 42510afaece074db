//! Cuts pieces out of a file's text.

use std::ops::Range;

use crate::ir::Cut;
use crate::query::select::lexical::{directives, without_comments, words};
use crate::syntax::is_statement_pragma;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineNumbers {
    /// What is cut leaves its line ends.
    Kept,
    Free,
}

/// `cuts` are sorted by their start, outer ones first. Directives stay, but for the pragmas of what goes.
pub(super) fn cut(text: &str, cuts: &[(Range<usize>, Cut)], numbers: LineNumbers) -> String {
    let keeps_line_numbers = numbers == LineNumbers::Kept;
    let plain = without_comments(text);
    let directives = directives(&plain);
    let (mut rest, mut done) = (String::new(), 0);
    for (range, filler) in cuts {
        if range.start < done || text.get(range.clone()).is_none() {
            continue;
        }
        let mut range = range.clone();
        let earlier = &directives[..directives.partition_point(|directive| directive.start < range.start)];
        let mut next = range.start;
        for directive in earlier.iter().rev().take_while(|directive| directive.start >= done) {
            if !plain.get(directive.end..next).is_some_and(|gap| gap.trim_start().is_empty()) {
                break;
            }
            // A pragma may stand in a conditional of its own.
            next = directive.start;
            range.start = if belongs_to_a_statement(&plain[directive.clone()]) { next } else { range.start };
        }
        if *filler == Cut::Nothing && !keeps_line_numbers {
            range = with_its_lines(text, &plain, range, done);
        }
        rest.push_str(&text[done..range.start]);
        let mut at = range.start;
        let inside = &directives[directives.partition_point(|directive| directive.start < range.start)..];
        let inside = inside.iter().take_while(|directive| directive.end <= range.end);
        for directive in inside.filter(|&directive| !belongs_to_a_statement(&plain[directive.clone()])) {
            let breaks = if keeps_line_numbers {
                text[at..directive.start].matches('\n').count()
            } else {
                usize::from(!rest.ends_with('\n'))
            };
            rest.extend(std::iter::repeat_n('\n', breaks));
            rest.push_str(&uncommented(text, &plain, directive.clone()));
            at = directive.end;
        }
        rest.extend(text[at..range.end].matches('\n').filter(|_| keeps_line_numbers));
        rest.extend((*filler == Cut::Semicolon).then_some(';'));
        done = range.end;
    }
    rest + &text[done..]
}

fn belongs_to_a_statement(directive: &str) -> bool {
    let words: Vec<&str> = words(directive).map(|(_, word)| word).take(3).collect();
    words.strip_prefix(&["pragma"]).is_some_and(is_statement_pragma)
}

/// Takes in the blanks before a piece; and its line's end and comment, where nothing else is on its lines.
fn with_its_lines(text: &str, plain: &str, range: Range<usize>, earliest: usize) -> Range<usize> {
    let start = text[..range.start].trim_end_matches([' ', '\t']).len().max(earliest);
    let end = text[range.end..].find('\n').map_or(text.len(), |at| range.end + at + 1);
    let (after, is_first) = (&text[range.end..end], start == 0 || text[..start].ends_with('\n'));
    let is_last = plain[range.end..end].trim().is_empty()
        && after.matches("/*").count() == after.matches("*/").count()
        && !after.trim_end().ends_with('\\');
    match (is_first, is_last) {
        (true, true) => start..end,
        (true, false) => range,
        (false, _) => start..range.end,
    }
}

/// A comment that starts on a directive's line may end in text that is cut.
fn uncommented(text: &str, plain: &str, line: Range<usize>) -> String {
    let own = &text[line.clone()];
    match own.rfind("/*").filter(|&at| !own[at..].contains("*/") && plain[line.start + at..line.end].trim().is_empty())
    {
        Some(at) => format!("{}\n", &own[..at]),
        None => own.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn without(text: &str, piece: &str, filler: Cut, numbers: LineNumbers) -> String {
        let start = text.find(piece).unwrap();
        cut(text, &[(start..start + piece.len(), filler)], numbers)
    }

    #[test]
    fn a_statement_takes_its_line_along_and_leaves_directives() {
        assert_eq!(without("a;\n  b; // c\nd;\n", "b;", Cut::Nothing, LineNumbers::Free), "a;\nd;\n");
        assert_eq!(without("int a = 1;\n", "= 1", Cut::Nothing, LineNumbers::Free), "int a;\n");
        assert_eq!(without("if (a) b;\n", "b;", Cut::Semicolon, LineNumbers::Free), "if (a) ;\n");
        let text = "x; {\n#if A /* c\n d */\nb;\n#endif\n}\ny;";
        assert_eq!(
            without(text, &text[3..text.len() - 3], Cut::Nothing, LineNumbers::Free),
            "x;\n#if A \n#endif\n\ny;"
        );
        assert_eq!(
            without(text, &text[3..text.len() - 3], Cut::Nothing, LineNumbers::Kept).lines().count(),
            text.lines().count()
        );
    }
}
