//! Reads lcov tracefiles, as geninfo(1) describes them, and refuses those made from other sources: a line that
//! is wrongly taken as not run would hide a dependence.

use std::path::Path;
use std::sync::Arc;

use base64::Engine;

use super::criterion::file_at;
use super::{CommandError, Context};
use crate::query::Coverage;
use crate::source::SourceFile;

impl Context<'_> {
    /// What the run that the tracefile at `path` records has executed of the open program.
    pub(crate) fn coverage(self, path: &Path) -> Result<Coverage, CommandError> {
        let absolute = self.working_directory.join(path);
        let read =
            if absolute.is_dir() { Err(std::io::ErrorKind::IsADirectory.into()) } else { std::fs::read(&absolute) };
        let bytes = read.map_err(|error| CommandError(format!("cannot read {}: {error}", path.display())))?;
        let folders = [self.working_directory, absolute.parent().unwrap_or(self.working_directory)];
        coverage(&String::from_utf8_lossy(&bytes), &self.sources.user_files(), &folders)
            .map_err(|fault| CommandError(format!("{}{fault}", path.display())))
    }
}

/// What a tracefile says of one source file.
struct Record<'a> {
    path: &'a str,
    counters: Vec<Counter<'a>>,
    /// Each function's first line and name.
    functions: Vec<(u32, &'a str)>,
}

struct Counter<'a> {
    line: u32,
    ran: bool,
    checksum: Option<&'a str>,
}

/// Relative paths in the tracefile start in one of `folders`. The error continues the tracefile's name.
fn coverage(text: &str, files: &[&Arc<SourceFile>], folders: &[&Path]) -> Result<Coverage, String> {
    let records = parse(text)?;
    let Some(first) = records.first() else {
        return Err(" is not an lcov tracefile: it has no SF: line".into());
    };
    let found: Vec<_> = records.iter().map(|record| locate(record.path, files, folders)).collect();
    let mut coverage = Coverage::default();
    for (record, &(file, closeness)) in records.iter().zip(&found).filter_map(|(a, b)| Some((a, b.as_ref()?))) {
        // A namesake elsewhere, such as a system header, yields to the record that is really about this file.
        if found.iter().flatten().any(|(other, closer)| other.id == file.id && *closer > closeness) {
            continue;
        }
        if let Some(fault) = mismatch(record, file) {
            return Err(format!(" does not match {}: {fault}; rebuild and record the run again", file.name));
        }
        for counter in &record.counters {
            *coverage.lines.entry((file.id, counter.line)).or_default() |= counter.ran;
        }
    }
    if found.iter().all(Option::is_none) {
        return Err(format!(" does not match the sources: it covers none of these files, but {}", first.path));
    }
    if coverage.lines.is_empty() {
        return Err(" counts no line of these files: it has no DA: line for them".into());
    }
    Ok(coverage)
}

fn parse(text: &str) -> Result<Vec<Record<'_>>, String> {
    let mut records: Vec<Record> = Vec::new();
    // lcov 2.2 gives a function's line (FNL) and its name (FNA) apart.
    let mut function_line = None;
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        let Some((key, value)) = line.trim().split_once(':') else { continue };
        let fault = |what: &str| format!(":{}: {what}", index + 1);
        let mut fields = value.split(',').map(str::trim);
        match (key, records.last_mut()) {
            ("SF" | "KF", _) => records.push(Record { path: value, counters: Vec::new(), functions: Vec::new() }),
            ("DA", None) => return Err(fault("a line count comes before any SF: line")),
            ("DA", Some(record)) => {
                let line = fields.next().and_then(|line| line.parse().ok());
                // Counters that overflowed are negative, and some tools write large ones with an exponent.
                let count = fields.next().and_then(|count| count.parse::<f64>().ok());
                let (line, count) = line.zip(count).ok_or_else(|| fault("expected DA:LINE,COUNT"))?;
                record.counters.push(Counter { line, ran: count != 0.0, checksum: fields.next() });
            }
            ("FN", Some(record)) => {
                record.functions.extend(fields.next().and_then(|line| line.parse().ok()).zip(fields.next_back()));
            }
            ("FNL", _) => function_line = fields.nth(1).and_then(|line| line.parse().ok()),
            ("FNA", Some(record)) => record.functions.extend(function_line.take().zip(fields.nth(2))),
            _ => {}
        }
    }
    Ok(records)
}

/// The file that a record is about, and how many trailing parts of their paths agree. The run may have been
/// recorded in another folder, or on another machine.
fn locate<'a>(path: &str, files: &[&'a Arc<SourceFile>], folders: &[&Path]) -> Option<(&'a SourceFile, usize)> {
    if let Some(file) = folders.iter().find_map(|folder| file_at(&folder.join(path), files)) {
        return Some((file, usize::MAX));
    }
    let closeness = |file: &SourceFile| {
        let pairs = file.path.iter().rev().zip(path.rsplit(['/', '\\']));
        pairs.take_while(|&(ours, theirs)| ours == theirs).count()
    };
    let best = files.iter().map(|file| closeness(file)).max().filter(|&best| best > 0)?;
    let mut closest = files.iter().filter(|file| closeness(file) == best);
    closest.next().filter(|_| closest.next().is_none()).map(|&file| (&**file, best))
}

/// Evidence that `record` was made from another version of `file`.
fn mismatch(record: &Record, file: &SourceFile) -> Option<String> {
    let has_moved = |&(line, name): &(u32, &str)| {
        // llvm-cov puts the file's name before that of a static function.
        let name = name.rsplit(':').next().unwrap_or(name);
        let now = moved_definition(file, name, line)?;
        Some(format!("it has {name}() at line {line}, which is now at line {now}"))
    };
    let is_wrong = |&Counter { line, checksum, .. }: &Counter| {
        let text = file.line_text(line);
        if line > file.line_count() {
            Some(format!("it counts line {line}, but the file ends at line {}", file.line_count()))
        } else if line > 0 && (text.trim().is_empty() || text.trim_start().starts_with("//")) {
            Some(format!("it counts line {line}, which has no code"))
        } else if checksum.is_some_and(|checksum| text.is_ascii() && !has_checksum(text, checksum)) {
            Some(format!("line {line} has changed since"))
        } else {
            None
        }
    };
    record.functions.iter().find_map(has_moved).or_else(|| record.counters.iter().find_map(is_wrong))
}

/// Where `name` is plainly defined, if that is not at `line`. A function that a macro names has no such place.
fn moved_definition(file: &SourceFile, name: &str, line: u32) -> Option<u32> {
    const LONGEST_HEADER: u32 = 12;
    let declares = |line: u32| {
        let text = file.line_text(line);
        text.match_indices(name).any(|(start, _)| {
            !text[..start].ends_with(|before: char| before.is_alphanumeric() || before == '_')
                && text[start + name.len()..].trim_start().starts_with(['(', ')'])
        })
    };
    // gcov gives the line of the name, llvm-cov that of the opening brace.
    let opens_body = file.line_text(line).contains('{');
    if declares(line) || opens_body && (line.saturating_sub(LONGEST_HEADER)..line).any(declares) {
        return None;
    }
    (1..=file.line_count()).find(|&line| {
        let text = file.line_text(line);
        let opens = |text: &str| text.starts_with('{');
        let has_body = text.contains('{') || opens(file.line_text(line + 1));
        text.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && has_body
            && !text.contains('=')
            && declares(line)
    })
}

/// lcov writes a line's MD5 in base64 without padding, and gcovr writes it in hexadecimal.
fn has_checksum(text: &str, checksum: &str) -> bool {
    let digest = md5::compute(text);
    let base64 = base64::engine::general_purpose::STANDARD_NO_PAD.encode(digest.0);
    checksum.is_empty() || checksum.trim_end_matches('=') == base64 || checksum == format!("{digest:x}")
}

#[cfg(test)]
mod tests {
    use super::*;

    const SOURCE: &str = "int twice(int x)\n{\n    return 2 * x;\n}\n\nint main(void) {\n    return twice(0);\n}\n";

    /// Each counted line as `name:line`, with `!` if it did not run.
    fn read(tracefile: &str) -> Result<String, String> {
        let root = Path::new("/no/such/project");
        let sources = super::super::sources_in(root, &[("a/main.c", SOURCE), ("b/main.c", SOURCE)]);
        let coverage = coverage(tracefile, &sources.user_files(), &[root])?;
        let show =
            |(&(file, line), &ran)| format!("{}:{line}{}", sources.get(file).unwrap().name, if ran { "" } else { "!" });
        let mut lines: Vec<_> = coverage.lines.iter().map(show).collect();
        lines.sort();
        Ok(lines.join(" "))
    }

    #[test]
    fn records_of_one_file_add_up() {
        let tracefile = "TN:\r\nSF:a/main.c\r\nFN:1,4,twice\r\nDA:3,0\r\nDA:7,0\r\nend_of_record\r\n\
                         SF:/no/such/project/a/main.c\nFNL:0,6,8\nFNA:0,1,main\nDA:7,1e+3\nBRDA:7,0,0,-\nend_of_record\n";
        assert_eq!(read(tracefile).unwrap(), "a/main.c:3! a/main.c:7");
    }

    #[test]
    fn a_run_from_another_folder_is_matched_by_suffix() {
        let tracefile = "SF:C:\\ci\\b\\main.c\nFN:2,main.c:twice\nDA:3,1\nSF:/usr/include/stdio.h\nDA:900,1\n";
        assert_eq!(read(tracefile).unwrap(), "b/main.c:3");
    }

    #[test]
    fn checksums_are_compared() {
        let digest = md5::compute("    return 2 * x;");
        let base64 = base64::engine::general_purpose::STANDARD_NO_PAD.encode(digest.0);
        assert!(read(&format!("SF:a/main.c\nDA:3,1,{base64}\nDA:3,1,{digest:x}\n")).is_ok());
        assert!(read(&format!("SF:a/main.c\nDA:7,1,{base64}\n")).unwrap_err().contains("line 7 has changed"));
    }

    #[test]
    fn tracefiles_of_other_sources_are_refused() {
        let refusal = |tracefile| read(tracefile).unwrap_err();
        assert!(refusal("int x;").contains("not an lcov tracefile"));
        assert!(refusal("SF:other.c\nDA:1,1").contains("covers none of these files, but other.c"));
        assert!(refusal("SF:a/main.c\nDA:9,1").contains("the file ends at line 8"));
        assert!(refusal("SF:a/main.c\nDA:5,1").contains("line 5, which has no code"));
        assert!(refusal("SF:a/main.c\nFN:4,main\nDA:3,1").contains("main() at line 4, which is now at line 6"));
        assert_eq!(refusal("SF:a/main.c\nDA:three,1"), ":2: expected DA:LINE,COUNT");
    }

    proptest::proptest! {
        #![proptest_config(super::super::seeded())]

        #[test]
        fn any_text_is_read_or_refused(text in "(SF:a/main\\.c\n|\nDA:|\nFN:|\nFNL:|\nFNA:|[0-9]{1,11}|,|main|\\PC){0,24}") {
            proptest::prop_assert!(!read(&text).unwrap_or_else(|refusal| refusal).is_empty());
        }
    }
}
