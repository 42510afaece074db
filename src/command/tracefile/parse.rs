//! The syntax of a tracefile, as geninfo(1) describes it.

use std::borrow::Cow;

use crate::query::Count;

pub(super) struct Tracefile<'a> {
    pub(super) records: Vec<FileRecord<'a>>,
    /// The numbers of the `DA:` lines that make no sense.
    pub(super) odd_lines: Vec<usize>,
}

#[derive(Default)]
pub(super) struct FileRecord<'a> {
    pub(super) path: Cow<'a, str>,
    /// Whatever the tool chose to tell one version of the file from another.
    pub(super) version: Option<&'a [u8]>,
    pub(super) counters: Vec<Count>,
    /// Of the text of single lines.
    pub(super) checksums: Vec<(u32, &'a [u8])>,
    /// Each function's first line and name.
    pub(super) functions: Vec<(u32, &'a [u8])>,
}

pub(super) fn parse(mut bytes: &[u8]) -> Tracefile<'_> {
    let mut tracefile = Tracefile { records: Vec::new(), odd_lines: Vec::new() };
    let mut open: Option<FileRecord> = None;
    // lcov 2.2 gives a function's line (FNL) and its name (FNA) apart.
    let mut function_line = None;
    let mut number = 0;
    while !bytes.is_empty() {
        if let Some(record) = &mut open {
            while let Some((count, rest)) = plain_counter(bytes) {
                record.counters.push(count);
                (bytes, number) = (rest, number + 1);
            }
        }
        let end = memchr::memchr(b'\n', bytes).unwrap_or(bytes.len());
        // Tracefiles that were joined may each begin with a byte-order mark.
        let line = bytes[..end].strip_prefix(b"\xef\xbb\xbf").unwrap_or(&bytes[..end]).trim_ascii();
        (bytes, number) = (bytes.get(end + 1..).unwrap_or_default(), number + 1);
        let colon = line.iter().position(|&byte| byte == b':').unwrap_or(line.len());
        let value = line.get(colon + 1..).unwrap_or_default();
        let mut fields = value.split(|&byte| byte == b',').map(<[u8]>::trim_ascii);
        match (&line[..colon], &mut open) {
            (b"SF" | b"KF", _) => {
                let path = String::from_utf8_lossy(value.trim_ascii());
                tracefile.records.extend(open.replace(FileRecord { path, ..FileRecord::default() }));
            }
            (b"end_of_record", _) => tracefile.records.extend(open.take()),
            (b"DA", Some(record)) => match fields.next().and_then(whole).zip(fields.next().and_then(times)) {
                Some((line, times)) => {
                    record.counters.push(Count { line, times });
                    record.checksums.extend(fields.next().filter(|sum| !sum.is_empty()).map(|sum| (line, sum)));
                }
                None => tracefile.odd_lines.push(number),
            },
            (b"DA", None) => tracefile.odd_lines.push(number),
            (b"VER", Some(record)) => record.version = Some(value.trim_ascii()),
            (b"FN", Some(record)) => record.functions.extend(fields.next().and_then(whole).zip(fields.next_back())),
            (b"FNL", _) => function_line = fields.nth(1).and_then(whole),
            (b"FNA", Some(record)) => record.functions.extend(function_line.take().zip(fields.nth(2))),
            _ => {}
        }
    }
    tracefile.records.extend(open);
    tracefile
}

/// `DA:12,3` and its line end. A thousand runs of a large program have a hundred million of these.
#[inline]
fn plain_counter(bytes: &[u8]) -> Option<(Count, &[u8])> {
    let (line, rest) = digits(bytes.strip_prefix(b"DA:")?)?;
    let (times, rest) = digits(rest.strip_prefix(b",")?)?;
    let ([b'\n', rest @ ..] | [b'\r', b'\n', rest @ ..]) = rest else { return None };
    Some((Count { line, times }, rest))
}

/// Up to nine, which cannot overflow.
#[inline]
fn digits(bytes: &[u8]) -> Option<(u32, &[u8])> {
    let (mut value, mut length) = (0, 0);
    while let Some(byte @ b'0'..=b'9') = bytes.get(length).filter(|_| length < 9) {
        (value, length) = (value * 10 + u32::from(byte - b'0'), length + 1);
    }
    (length > 0).then(|| (value, &bytes[length..]))
}

fn whole(field: &[u8]) -> Option<u32> {
    digits(field).filter(|(_, rest)| rest.is_empty()).map(|(value, _)| value)
}

/// Counters that overflowed are negative, and some tools write large ones with an exponent.
fn times(field: &[u8]) -> Option<u32> {
    whole(field).or_else(|| {
        let count: f64 = str::from_utf8(field).ok()?.parse().ok()?;
        Some(if count == 0.0 { 0 } else { (count as u32).max(1) })
    })
}
