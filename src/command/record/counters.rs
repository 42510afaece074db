//! Finds the counters that a run wrote, and the notes that belong to each.

use std::cell::LazyCell;
use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::base::some_of;

/// An object file of the program that ran.
pub(super) struct CountedObject {
    pub(super) counters: PathBuf,
    pub(super) notes: PathBuf,
    pub(super) format: GcovFormat,
}

/// The version of gcc whose format the files have. Clang gives that of a gcc which it imitates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GcovFormat {
    pub(super) major: u8,
    pub(super) minor: u8,
}

/// How both kinds of file begin.
#[derive(Clone, Copy, PartialEq, Eq)]
struct NotesHeader {
    format: GcovFormat,
    /// Tells one compilation of a file from another.
    stamp: [u8; 4],
}

/// `prefix` is the `GCOV_PREFIX` of the run, under which the counters have the paths that the compiler gave them.
pub(super) fn find(
    prefix: &Path,
    working_directory: &Path,
    notes: &mut Vec<String>,
) -> Result<Vec<CountedObject>, String> {
    let nearby = LazyCell::new(|| files_under(working_directory, "gcno"));
    let (mut objects, mut faults) = (Vec::new(), Vec::new());
    for counters in files_under(prefix, "gcda") {
        let usual = Path::new("/").join(counters.strip_prefix(prefix).unwrap_or(&counters)).with_extension("gcno");
        let shown = usual.strip_prefix(working_directory).unwrap_or(&usual).display();
        let Some(header) = NotesHeader::of(&counters) else {
            faults.push(format!("the counters for {shown} were cut short"));
            continue;
        };
        // `-fprofile-dir` joins the object's path into one name, and a build may have been moved.
        let name = usual.file_name().unwrap_or_default().to_string_lossy();
        let name = name.rsplit('#').next().unwrap_or_default();
        let fits = |path: &&PathBuf| path.ends_with(name) && NotesHeader::of(path) == Some(header);
        match Some(&usual).filter(|path| NotesHeader::of(path) == Some(header)).or_else(|| nearby.iter().find(fits)) {
            Some(path) => objects.push(CountedObject { counters, notes: path.clone(), format: header.format }),
            None if usual.exists() => faults.push(format!("{shown} is of another build than the program that ran")),
            None => faults.push(format!("{shown}, which the compiler wrote, is gone")),
        }
    }
    match (faults.is_empty(), objects.is_empty()) {
        (true, _) => {}
        (false, true) => return Err(format!("{}; rebuild the program with `--coverage`", some_of(&faults))),
        (false, false) => notes.push(format!("{}: those lines are left out; rebuild the program", some_of(&faults))),
    }
    Ok(objects)
}

impl NotesHeader {
    fn of(path: &Path) -> Option<Self> {
        let mut bytes = [0; 12];
        std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut bytes)).ok()?;
        let &[magic, mut version, stamp] = bytes.as_chunks::<4>().0 else { return None };
        match &magic {
            b"adcg" | b"oncg" => version.reverse(),
            b"gcda" | b"gcno" => {}
            _ => return None,
        }
        Some(Self { format: GcovFormat::of(version)?, stamp })
    }
}

impl GcovFormat {
    /// `408*` is 4.8, and `B22*` is 12.2.
    fn of([first, second, third, _]: [u8; 4]) -> Option<Self> {
        let digit = |byte: u8| byte.is_ascii_digit().then(|| byte - b'0');
        Some(match first {
            b'A'..=b'T' => Self { major: (first - b'A') * 10 + digit(second)?, minor: digit(third)? },
            _ => Self { major: digit(first)?, minor: digit(second)? * 10 + digit(third)? },
        })
    }

    pub(super) fn may_be_clangs(self) -> bool {
        matches!((self.major, self.minor), (4, 2 | 8) | (11, 1))
    }
}

impl fmt::Display for GcovFormat {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match (self.may_be_clangs(), self.major) {
            (true, 4) => write!(formatter, "clang"),
            (true, _) => write!(formatter, "clang or gcc {}.{}", self.major, self.minor),
            (false, _) => write!(formatter, "gcc {}.{}", self.major, self.minor),
        }
    }
}

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = ignore::WalkBuilder::new(folder).standard_filters(false).sort_by_file_path(Path::cmp).build();
    let paths = entries.flatten().map(ignore::DirEntry::into_path);
    paths.filter(|path| path.extension().is_some_and(|own| own == extension)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_name_their_compiler() {
        let compilers =
            [b"B22*", b"A94*", b"407*", b"408*", b"B11*"].map(|bytes| GcovFormat::of(*bytes).unwrap().to_string());
        assert_eq!(compilers, ["gcc 12.2", "gcc 9.4", "gcc 4.7", "clang", "clang or gcc 11.1"]);
        assert_eq!(GcovFormat::of(*b"\0\0\0\0"), None);
    }
}
