//! Whether a record was made from a file as it is now.

use std::sync::{Mutex, OnceLock};

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::parse::FileRecord;
use crate::base::locked;
use crate::source::{SourceFile, decode};

/// Judges the records of one file, and works out each fact about that only once.
pub(super) struct Judge<'a> {
    file: &'a SourceFile,
    without_code: OnceLock<FixedBitSet>,
    renumbering: OnceLock<Option<u32>>,
    /// In hexadecimal, with each way to end lines.
    file_sums: OnceLock<Vec<String>>,
    line_sums: OnceLock<Vec<[[u8; 16]; 2]>>,
    /// By the hash of a record's functions.
    moved: Mutex<FxHashMap<u64, Option<String>>>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(file: &'a SourceFile) -> Self {
        let (without_code, renumbering, file_sums, line_sums, moved) = Default::default();
        Self { file, without_code, renumbering, file_sums, line_sums, moved }
    }

    /// Whether the record shows in itself that it is about this file, and not about a namesake.
    pub(super) fn recognises(&self, record: &FileRecord) -> bool {
        let is_here = |&(line, name): &(u32, &[u8])| defines_at(self.file, &plain_name(name), line);
        let has_sums =
            !record.checksums.is_empty() && record.checksums.iter().all(|&(line, sum)| self.has_sum(line, sum));
        self.has_version(record) == Some(true)
            || has_sums
            || record.functions.iter().all(is_here) && !record.functions.is_empty()
    }

    /// Evidence that the record's lines are not those of the file.
    pub(super) fn misfit(&self, record: &FileRecord) -> Option<String> {
        if let Some(line) = self.renumbering.get_or_init(|| renumbering(self.file)) {
            return Some(format!("the #line at line {line} gives its lines other numbers"));
        }
        match self.has_version(record) {
            Some(true) => return None,
            Some(false) => return self.moved_function(record).or_else(|| Some("it has changed since".into())),
            None => {}
        }
        let changed = || record.checksums.iter().find(|&&(line, sum)| !self.has_sum(line, sum));
        self.moved_function(record)
            .or_else(|| self.impossible_line(record))
            .or_else(|| changed().map(|(line, _)| format!("line {line} has changed since")))
    }

    /// gcovr and `record` give the file's MD5. Other versions, such as a commit, say nothing here.
    fn has_version(&self, record: &FileRecord) -> Option<bool> {
        let version = record.version.filter(|sum| sum.len() == 32 && sum.iter().all(u8::is_ascii_hexdigit))?;
        let sums = self.file_sums.get_or_init(|| {
            let text = self.file.text();
            // In another encoding, only the disk has the bytes.
            let saved = std::fs::read(&self.file.path).ok();
            let saved = saved.filter(|bytes| decode(bytes.clone()).is_some_and(|decoded| decoded.text == text));
            let forms = [text.into(), text.replace('\n', "\r\n").into_bytes()].into_iter().chain(saved);
            forms.map(|bytes: Vec<u8>| format!("{:x}", md5::compute(bytes))).collect()
        });
        Some(sums.iter().any(|sum| sum.as_bytes().eq_ignore_ascii_case(version)))
    }

    /// lcov writes a line's MD5 in base64 and gcovr in hexadecimal. To some versions a carriage return is part of it.
    fn has_sum(&self, line: u32, written: &[u8]) -> bool {
        let sums = self.line_sums.get_or_init(|| {
            let texts = (0..=self.file.line_count()).map(|line| self.file.line_text(line));
            texts.map(|text| [md5::compute(text).0, md5::compute(format!("{text}\r")).0]).collect()
        });
        let mut sum = [0; 16];
        let is_md5 = match written.len() {
            32 => {
                let number = str::from_utf8(written).ok().and_then(|digits| u128::from_str_radix(digits, 16).ok());
                number.map(|number| sum = number.to_be_bytes()).is_some()
            }
            22 | 24 => STANDARD_NO_PAD.decode_slice(&written[..22], &mut sum).is_ok(),
            _ => false,
        };
        // What the tool made of other characters, or of a byte-order mark before the first line, is not known.
        let is_comparable = || is_md5 && line > 1 && self.file.line_text(line).is_ascii();
        sums.get(line as usize).is_none_or(|sums| sums.contains(&sum)) || !is_comparable()
    }

    fn moved_function(&self, record: &FileRecord) -> Option<String> {
        let has_moved = |&(line, name): &(u32, &[u8])| {
            let name = plain_name(name);
            let now = definition(self.file, &name, line)?;
            Some(format!("it has {name}() at line {line}, which is now at line {now}"))
        };
        let key = std::hash::BuildHasher::hash_one(&FxBuildHasher, &record.functions);
        let mut moved = locked(&self.moved);
        moved.entry(key).or_insert_with(|| record.functions.iter().find_map(has_moved)).clone()
    }

    fn impossible_line(&self, record: &FileRecord) -> Option<String> {
        let (file, last) = (self.file, self.file.line_count());
        let without_code = self.without_code.get_or_init(|| {
            let is_empty = |text: &str| text.is_empty() || text.starts_with("//");
            (1..=last).filter(|&line| is_empty(file.line_text(line).trim())).map(|line| line as usize).collect()
        });
        let lines = || record.counters.iter().map(|count| count.line);
        let odd: Vec<u32> = lines().filter(|&line| line > last || without_code.contains(line as usize)).collect();
        if odd.is_empty() {
            return None;
        }
        // llvm-cov counts whole stretches: from a function's brace, or from where the preprocessor let code begin.
        let counted: FixedBitSet = lines().filter(|&line| line <= last + 1).map(|line| line as usize).collect();
        let is_directive = |line: u32| file.line_text(line).trim_start().starts_with('#');
        let (mut in_stretch, mut is_open) = (FixedBitSet::with_capacity(counted.len()), false);
        for line in counted.ones().map(|line| line as u32).filter(|&line| line > 0) {
            let text = file.line_text(line);
            let opens = line == 1 || text.contains('{') || is_directive(line) || is_directive(line - 1);
            is_open = opens || is_open && counted.contains(line as usize - 1);
            let goes_on = counted.contains(line as usize + 1) || is_directive(line + 1) || line >= last;
            in_stretch.set(line as usize, is_open && goes_on);
        }
        // So it counts one line too many of a file that is included within a function.
        let is_fragment = record.functions.is_empty();
        odd.into_iter().find(|&line| !in_stretch.contains(line as usize) || line > last && !is_fragment).map(|line| {
            if line > last {
                format!("it counts line {line}, but the file ends at line {last}")
            } else {
                format!("it counts line {line}, which has no code")
            }
        })
    }
}

/// The first `#line` that gives lines of this file, under its own name, numbers that they do not have.
fn renumbering(file: &SourceFile) -> Option<u32> {
    let mut is_own = true;
    (1..=file.line_count()).find(|&line| {
        let Some(directive) = file.line_text(line).trim_start().strip_prefix('#') else { return false };
        let arguments = directive.trim_start().strip_prefix("line").unwrap_or(directive).trim_start();
        let (number, name) = arguments.split_once(char::is_whitespace).unwrap_or((arguments, ""));
        let Ok(number) = number.parse::<u32>() else { return false };
        if let Some(name) = name.split('"').nth(1) {
            is_own = name.rsplit(['/', '\\']).next().is_some_and(|name| file.path.ends_with(name));
        }
        is_own && number != line + 1
    })
}

/// llvm-cov puts the file's name before that of a static function.
fn plain_name(name: &[u8]) -> String {
    String::from_utf8_lossy(name.rsplit(|byte| b":;".contains(byte)).next().unwrap_or(name)).into_owned()
}

fn declares(file: &SourceFile, name: &str, line: u32) -> bool {
    let text = file.line_text(line);
    text.match_indices(name).any(|(start, _)| {
        !text[..start].ends_with(|before: char| before.is_alphanumeric() || before == '_')
            && text[start + name.len()..].trim_start().starts_with(['(', ')'])
    })
}

/// gcov gives the line of the name, llvm-cov that of the opening brace.
fn defines_at(file: &SourceFile, name: &str, line: u32) -> bool {
    const LONGEST_HEADER: u32 = 24;
    let has_header = || {
        let is_in_header = |&earlier: &u32| !file.line_text(earlier).starts_with('}');
        let header = (line.saturating_sub(LONGEST_HEADER)..line).rev().take_while(is_in_header);
        header.into_iter().any(|earlier| declares(file, name, earlier))
    };
    declares(file, name, line) || file.line_text(line).contains('{') && has_header()
}

/// Where `name` is plainly defined, if that is not at `line`. A function that a macro names has no such place.
fn definition(file: &SourceFile, name: &str, line: u32) -> Option<u32> {
    if name.is_empty() || defines_at(file, name, line) {
        return None;
    }
    let mut lines = file.text().match_indices(name).map(|(offset, _)| file.line_of(offset as u32));
    lines.find(|&line| {
        let text = file.line_text(line);
        let has_body = text.contains('{') || file.line_text(line + 1).starts_with('{');
        text.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && has_body
            && !text.contains('=')
            && declares(file, name, line)
    })
}
