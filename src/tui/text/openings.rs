//! Which lines start inside a comment or a string. With that, each line can be coloured on its own, and the end of
//! a huge file costs no more than its start.

use std::ops::Range;

/// The comments and strings of a file that hold a line break, in order, each with the text that opened it.
#[derive(Debug, Default)]
pub(crate) struct Openings(Vec<(Range<usize>, &'static str)>);

impl Openings {
    pub(crate) fn scan(text: &str) -> Self {
        let bytes = text.as_bytes();
        let mut found = Vec::new();
        let mut from = 0;
        while let Some(start) = memchr::memchr3(b'/', b'"', b'\'', &bytes[from..]).map(|skipped| from + skipped) {
            let (end, opening) = match (bytes[start], bytes.get(start + 1)) {
                (b'/', Some(b'*')) => (end_of_block_comment(bytes, start + 2), "/*"),
                (b'/', Some(b'/')) => (end_of_run(bytes, start + 2, b'\n'), "//"),
                (b'"', _) => (end_of_run(bytes, start + 1, b'"'), "\""),
                (b'\'', _) => (end_of_run(bytes, start + 1, b'\''), "'"),
                _ => (start + 1, ""),
            };
            if bytes[start..end].contains(&b'\n') {
                found.push((start..end, opening));
            }
            from = end;
        }
        Self(found)
    }

    /// The text that opened what the line starting at `offset` is inside; empty in code.
    pub(crate) fn at(&self, offset: usize) -> &'static str {
        let index = self.0.partition_point(|(range, _)| range.end <= offset);
        self.0.get(index).filter(|(range, _)| range.start < offset).map_or("", |(_, opening)| opening)
    }
}

fn end_of_block_comment(bytes: &[u8], from: usize) -> usize {
    let close = memchr::memchr_iter(b'/', &bytes[from..]).find(|&slash| slash > 0 && bytes[from + slash - 1] == b'*');
    close.map_or(bytes.len(), |slash| from + slash + 1)
}

/// After `closer`, or at a line break that no backslash escapes.
fn end_of_run(bytes: &[u8], mut at: usize, closer: u8) -> usize {
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\n' => return at,
            b'\\' => at += 2,
            _ if byte == closer => return at + 1,
            _ => at += 1,
        }
    }
    bytes.len()
}

#[cfg(test)]
mod tests {
    use super::Openings;

    #[test]
    fn only_real_comments_and_strings_carry_over() {
        let text = "a = \"/*\"; // /*\nb = '\"'; /*/\nc\n*/ d = \"e\\\nf\"; // g\\\nh\n#error don't\ni /*\nj\\";
        let openings = Openings::scan(text);
        let at_lines: Vec<_> = text.match_indices('\n').map(|(offset, _)| openings.at(offset + 1)).collect();
        assert_eq!(at_lines, ["", "/*", "/*", "\"", "//", "", "", "/*"]);
    }
}
