//! Criteria as they are typed: `FILE:LINE`, `FILE:LINE:NAME` and `FILE:LINE:COLUMN`.

use std::fmt;
use std::path::{Component, Path, PathBuf};
use std::str::FromStr;

use super::{CommandError, Context};
use crate::project::{is_c_file, is_header};
use crate::query::{Criterion, Selector};
use crate::source::SourceFile;

/// A criterion of the right shape, whose file is not looked up yet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CriterionText {
    text: String,
    likeliest: Interpretation,
    /// A path may hold colons, so `a:1:2` can also be line 2 of `a:1`.
    alternative: Option<Box<Interpretation>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Interpretation {
    file: String,
    line: u32,
    selector: Selector,
}

impl CriterionText {
    pub(crate) fn resolve(&self, context: Context) -> Result<Criterion, CommandError> {
        let (file, reading) = match (context.file(&self.likeliest.file), &self.alternative) {
            (Ok(file), _) => (file, &self.likeliest),
            (Err(error), Some(reading)) => (context.file(&reading.file).map_err(|_| error)?, &**reading),
            (Err(error), None) => return Err(error),
        };
        if reading.line > file.line_count() {
            let (name, last) = (&file.name, file.line_count());
            return Err(CommandError(format!("{name} has no line {}: it ends at line {last}", reading.line)));
        }
        Ok(Criterion { file: file.id, line: reading.line, selector: reading.selector.clone() })
    }
}

impl FromStr for CriterionText {
    type Err = CommandError;

    fn from_str(text: &str) -> Result<Self, CommandError> {
        // Places that are pasted from grep or a compiler end in a colon.
        let trimmed = text.strip_suffix(':').unwrap_or(text);
        let reading = |place: &str, selector: Selector| {
            let (file, line) = place.rsplit_once(':').filter(|(file, _)| !file.is_empty())?;
            Some(Interpretation { file: file.into(), line: number(line)?, selector })
        };
        let with_selector = trimmed.rsplit_once(':').filter(|(_, last)| !last.trim().is_empty());
        let with_selector = with_selector.and_then(|(place, last)| {
            reading(place, number(last).map_or_else(|| Selector::Name(last.trim().into()), Selector::Column))
        });
        let mut readings = with_selector.into_iter().chain(reading(trimmed, Selector::Line));
        match readings.next() {
            None => Err(CommandError("a criterion is FILE:LINE, FILE:LINE:NAME or FILE:LINE:COLUMN".into())),
            Some(Interpretation { line: 0, .. } | Interpretation { selector: Selector::Column(0), .. }) => {
                Err(CommandError("lines and columns start at 1".into()))
            }
            Some(likeliest) => Ok(Self {
                text: text.into(),
                likeliest,
                alternative: readings.find(|reading| reading.line > 0).map(Box::new),
            }),
        }
    }
}

impl fmt::Display for CriterionText {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl<'a> Context<'a> {
    pub(crate) fn criterion(self, text: &str) -> Result<Criterion, CommandError> {
        text.parse::<CriterionText>()?.resolve(self)
    }

    /// The user's file at that path from the working directory, or else the only one whose path ends so.
    pub(crate) fn file(self, name: &str) -> Result<&'a SourceFile, CommandError> {
        let files = self.sources.user_files();
        if let Some(file) = files.iter().find(|file| file.name == name) {
            return Ok(file);
        }
        let path = self.working_directory.join(name);
        if let Some(file) = file_at(&path, &files) {
            return Ok(file);
        }
        let suffix = normalized(Path::new(name));
        let matching: Vec<_> = files.iter().filter(|file| file.path.ends_with(&suffix)).map(|&file| &**file).collect();
        Err(CommandError(match matching[..] {
            _ if path.is_file() && !is_c_file(&path) && !is_header(&path) => {
                format!("{name} is not a C file, and no file that was opened includes it")
            }
            _ if path.is_file() => format!("{name} is not part of the program that was opened; add it with -p"),
            [file] => return Ok(file),
            [_, _, ..] => format!("{name} names {} files: {}", matching.len(), list(&matching)),
            [] => match &similar_files(&suffix, &files)[..] {
                [] => format!("no such file: {name}"),
                similar => format!("no such file: {name}; did you mean {}?", list(similar)),
            },
        }))
    }
}

/// The one of `files` that is at the absolute `path`, by whichever way it is reached.
pub(super) fn file_at<'a>(path: &Path, files: &[&'a std::sync::Arc<SourceFile>]) -> Option<&'a SourceFile> {
    let plain = normalized(path);
    let namesakes = || files.iter().map(|&file| &**file).filter(|file| file.path.file_name() == plain.file_name());
    namesakes().find(|file| file.path == plain).or_else(|| {
        let real = path.canonicalize().ok()?;
        let by_real_path = files.iter().map(|&file| &**file).find(|file| file.path == real);
        by_real_path.or_else(|| namesakes().find(|file| file.path.canonicalize().is_ok_and(|path| path == real)))
    })
}

/// Without `.`, and without `..` where a folder precedes it.
pub(super) fn normalized(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(component),
        }
    }
    plain
}

fn similar_files<'a>(wanted: &Path, files: &[&'a std::sync::Arc<SourceFile>]) -> Vec<&'a SourceFile> {
    const LIKENESS_NEEDED: f64 = 0.7;
    let last_part = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let wanted = last_part(wanted);
    let likeness = |file: &SourceFile| strsim::normalized_damerau_levenshtein(&wanted, &last_part(&file.path));
    let best = files.iter().map(|file| likeness(file)).fold(LIKENESS_NEEDED, f64::max);
    files.iter().map(|&file| &**file).filter(|file| likeness(file) >= best).collect()
}

fn list(files: &[&SourceFile]) -> String {
    const SHOWN: usize = 6;
    let names: Vec<_> = files.iter().take(SHOWN).map(|file| file.name.as_str()).collect();
    names.join(", ") + if files.len() > SHOWN { ", ..." } else { "" }
}

/// Digits alone. A number too large for any file saturates, and so is reported as past its end.
fn number(text: &str) -> Option<u32> {
    (!text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())).then(|| text.parse().unwrap_or(u32::MAX))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Sources;

    fn describe(criterion: &Criterion, sources: &Sources) -> String {
        let file = sources.get(criterion.file).map_or("", |file| &file.name);
        match &criterion.selector {
            Selector::Line => format!("{file}:{}", criterion.line),
            Selector::Name(name) => format!("{file}:{}:{name}", criterion.line),
            Selector::Column(column) => format!("{file}:{}:{column}", criterion.line),
        }
    }

    fn resolve(text: &str) -> String {
        let root = Path::new("/no/such/project");
        let names = ["main.c", "old/main.c", "a/util.c", "b/util.c", "b/parser.c", "my dir/x:1", "é:y.c"];
        let sources = super::super::sources_in(root, &names.map(|name| (name, "1\n2\n3\n")));
        match (Context { sources: &sources, working_directory: root }).criterion(text) {
            Ok(criterion) => describe(&criterion, &sources),
            Err(error) => error.0,
        }
    }

    #[test]
    fn a_path_or_a_unique_suffix_names_a_file() {
        assert_eq!(resolve("main.c:2"), "main.c:2");
        assert_eq!(resolve("./old/../main.c:2:s->len"), "main.c:2:s->len");
        assert_eq!(resolve("parser.c:3:7:"), "b/parser.c:3:7");
        assert_eq!(resolve("project/a/util.c:1"), "a/util.c:1");
        assert_eq!(resolve("/no/such/project/b/util.c:1"), "b/util.c:1");
    }

    #[test]
    fn paths_may_hold_colons_and_spaces() {
        assert_eq!(resolve("my dir/x:1:2"), "my dir/x:1:2");
        assert_eq!(resolve("é:y.c:2:n"), "é:y.c:2:n");
    }

    #[test]
    fn errors_help() {
        assert_eq!(resolve("util.c:1"), "util.c names 2 files: a/util.c, b/util.c");
        assert_eq!(resolve("pasrer.c:1"), "no such file: pasrer.c; did you mean b/parser.c?");
        assert_eq!(resolve("nothing.c:1:2"), "no such file: nothing.c");
        assert_eq!(resolve("main.c:4"), "main.c has no line 4: it ends at line 3");
        assert_eq!(resolve("main.c:1:0"), "lines and columns start at 1");
        assert!(resolve("main.c:x").starts_with("a criterion is FILE:LINE"));
    }

    proptest::proptest! {
        #![proptest_config(super::super::seeded())]

        #[test]
        fn any_text_resolves_or_is_refused(text in "(main\\.c|util\\.c|:|[0-9]{1,12}|/|\\.\\.|\\PC){0,8}") {
            proptest::prop_assert!(!resolve(&text).is_empty());
        }
    }
}
