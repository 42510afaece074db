//! Turns a file's bytes into UTF-8 whose lines end in `\n`, with every character at the line and column
//! where an editor shows it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A file's text.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub(crate) text: String,
    /// The legacy encoding that was guessed, since nothing in the file states one.
    pub(crate) guessed_encoding: Option<&'static str>,
}

/// `None` for a binary file.
pub(crate) fn decode(bytes: Vec<u8>) -> Option<Decoded> {
    let (text, guessed_encoding) = match wide_text(&bytes) {
        Some(text) => (text, None),
        None if is_binary(&bytes) => return None,
        None => narrow_text(bytes),
    };
    Some(Decoded { text: tidy(text), guessed_encoding })
}

const SAMPLE_BYTES: usize = 8192;

/// UTF-16 and UTF-32, known by a byte-order mark or by where the zeros of ASCII characters fall.
fn wide_text(bytes: &[u8]) -> Option<String> {
    let utf32 = |read: fn([u8; 4]) -> u32| {
        let units = bytes.as_chunks().0.iter();
        units.map(|&unit| char::from_u32(read(unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let utf16 = |encoding: &'static Encoding| encoding.decode_without_bom_handling(bytes).0.into_owned();
    let pairs = bytes[..bytes.len().min(SAMPLE_BYTES)].as_chunks::<2>().0;
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let is_high_byte = |side: usize| zeros(side) * 3 > pairs.len() && zeros(1 - side) * 20 <= pairs.len();
    let text: String = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..0x80, 0, 0, 0, 1..0x80, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..0x80, 0, 0, 0, 1..0x80, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(UTF_16LE),
        [0xfe, 0xff, ..] => utf16(UTF_16BE),
        _ if is_high_byte(1) => utf16(UTF_16LE),
        _ if is_high_byte(0) => utf16(UTF_16BE),
        _ => return None,
    };
    (!is_binary(text.as_bytes())).then_some(text)
}

/// Compilers forgive a stray zero and editors leave padding at the end, so a few control bytes prove nothing.
fn is_binary(bytes: &[u8]) -> bool {
    let end = bytes.iter().rposition(|byte| !matches!(byte, 0 | 0x1a)).map_or(0, |last| last + 1);
    let sample = &bytes[..end.min(SAMPLE_BYTES)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=6 | 0x0e..=0x19 | 0x1c..=0x1f)).count();
    controls > 2 && controls * 50 > sample.len()
}

fn narrow_text(bytes: Vec<u8>) -> (String, Option<&'static str>) {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) => return (text, None),
        Err(error) => error.into_bytes(),
    };
    if Encoding::for_bom(&bytes).is_some() || is_mostly_utf8(&bytes) {
        return (patched_utf8(&bytes), Some(UTF_8.name()));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The detector is slow, and ASCII lines tell it nothing.
    for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(1000) {
        detector.feed(line, false);
    }
    detector.feed(b"\n", true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    (encoding.decode_without_bom_handling(&bytes).0.into_owned(), Some(encoding.name()))
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    valid >= 2 * invalid
}

/// UTF-8 into which something in Latin-1 was pasted.
fn patched_utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') {
        // `\r\r\n` is a CRLF file that was converted once more.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    let padding = text.trim_end_matches(['\0', '\x1a', '\n']).len();
    if let Some(end_mark) = text[padding..].find(['\0', '\x1a']) {
        text.truncate(padding + end_mark);
    }
    text
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::decode;
    use crate::source::garble::seeded;

    const TEXT: &str = "/* größer */\nint x;\n";

    fn text(bytes: impl Into<Vec<u8>>) -> String {
        decode(bytes.into()).expect("text").text
    }

    #[test]
    fn line_ends_marks_and_padding_are_tidied() {
        for ending in ["\r\n", "\r", "\r\r\n"] {
            assert_eq!(text(TEXT.replace('\n', ending)), TEXT);
        }
        assert_eq!(text(format!("\u{feff}{TEXT}\x1a\x1a")), TEXT);
        assert_eq!(text(format!("{TEXT}\0\0\0\0")), TEXT);
    }

    #[test]
    fn wide_encodings_are_read_with_or_without_a_mark() {
        for mark in ["", "\u{feff}"] {
            let marked = format!("{mark}{TEXT}");
            assert_eq!(text(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), TEXT);
            assert_eq!(text(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), TEXT);
            assert_eq!(text(marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect::<Vec<_>>()), TEXT);
        }
    }

    #[test]
    fn legacy_encodings_are_guessed_and_named() {
        let latin = decode(encoding_rs::WINDOWS_1252.encode(TEXT).0.into_owned()).expect("text");
        assert_eq!((latin.text.as_str(), latin.guessed_encoding), (TEXT, Some("windows-1252")));
    }

    #[test]
    fn a_backslash_inside_a_shift_jis_character_joins_no_lines() {
        let japanese = "// これは機能\nint x; // 一覧表\nint y;\n";
        assert_eq!(text(encoding_rs::SHIFT_JIS.encode(japanese).0), japanese);
    }

    #[test]
    fn one_stray_byte_leaves_the_rest_utf8() {
        assert_eq!(text(["/* äöü ".as_bytes(), b"\xe9 */"].concat()), "/* äöü é */");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_bytes_are_a_binary_or_tidy_text(
            mark in prop::sample::select(vec![&b""[..], b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\xff\xfe\0\0"]),
            bytes in prop::collection::vec(prop_oneof![any::<u8>(), prop::sample::select(&b"a\r\n\0\x1a"[..])], 0..40),
        ) {
            let text = decode([mark, &bytes].concat()).map_or_else(String::new, |decoded| decoded.text);
            prop_assert!(!text.contains('\r') && !text.starts_with('\u{feff}') && !text.ends_with(['\0', '\x1a']), "{text:?}");
        }
    }

    #[test]
    fn a_binary_is_refused() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0\0\0P".to_vec()), None);
    }
}
