//! How often each line ran in one recording, and the tracefile that says so.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::last_words::{LastStop, StackFrame};
use crate::base::some_of;

#[derive(Default)]
pub(super) struct Lines(BTreeMap<PathBuf, CountedSource>);

pub(super) struct CountedSource {
    compiler: CoverageCompiler,
    /// When the oldest object that has code of it was compiled.
    pub(super) built: Option<SystemTime>,
    counts: BTreeMap<u32, u64>,
    functions: BTreeMap<String, CountedFunction>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CoverageCompiler {
    /// It allows for calls that do not return.
    Gcc,
    Clang,
}

pub(super) struct CountedFunction {
    line: u32,
    calls: u64,
}

impl Lines {
    pub(super) fn source(&mut self, path: PathBuf, compiler: CoverageCompiler) -> &mut CountedSource {
        let empty = CountedSource { compiler, built: None, counts: BTreeMap::new(), functions: BTreeMap::new() };
        self.0.entry(path).or_insert(empty)
    }

    pub(super) fn ran(&self) -> usize {
        self.0.values().flat_map(|source| source.counts.values()).filter(|&&count| count > 0).count()
    }

    /// A program counts only some branches, and gcov works out the rest from the rule that what enters a block leaves
    /// it. A crash breaks that rule, so that the very line which crashed can come out as never run. The zeros that
    /// may be wrong are dropped, since a line without a count is taken to have run.
    pub(super) fn mend(&mut self, frames: &BTreeSet<StackFrame>, notes: &mut Vec<String>) {
        let mut unsure = BTreeSet::new();
        for StackFrame { function, place, stop } in frames {
            for (path, source) in &mut self.0 {
                let is_exact = *stop == LastStop::Foreseen
                    || (*stop, source.compiler) == (LastStop::InCall, CoverageCompiler::Gcc);
                match (place, source.extent(function)) {
                    _ if is_exact => {}
                    (Some((file, line)), _) if file.canonicalize().is_ok_and(|file| file == *path) => {
                        source.run_up_to(*line);
                    }
                    (None, Some(extent)) => unsure.extend(source.drop_zeros(extent).then(|| format!("{function}()"))),
                    _ => {}
                }
            }
        }
        if !unsure.is_empty() {
            notes.push(format!(
                "the run ended within {}, where any line may have run; build with `-g` to know which did",
                some_of(unsure)
            ));
        }
    }

    /// Each record has the MD5 of its file, as gcovr writes it, so that any later edit is noticed.
    pub(super) fn tracefile(&self, working_directory: &Path, notes: &mut Vec<String>) -> String {
        let (mut text, mut edited) = (String::from("TN:\n"), Vec::new());
        for (path, source) in self.0.iter().filter(|(path, _)| !path.to_string_lossy().contains(['\n', '\r'])) {
            writeln!(text, "SF:{}", path.display()).ok();
            let saved = std::fs::metadata(path).and_then(|file| file.modified()).ok();
            if saved.zip(source.built).is_some_and(|(saved, built)| saved > built) {
                edited.push(path.strip_prefix(working_directory).unwrap_or(path).display().to_string());
            } else if let Ok(bytes) = std::fs::read(path) {
                writeln!(text, "VER:{:x}", md5::compute(bytes)).ok();
            }
            source.write(&mut text).ok();
        }
        if !edited.is_empty() {
            let names = some_of(edited);
            notes.push(format!("{names} changed after the program was built, so lines may be off; rebuild it"));
        }
        text
    }
}

impl CountedSource {
    pub(super) fn count(&mut self, line: u32, count: f64) {
        let sum = self.counts.entry(line).or_default();
        *sum = sum.saturating_add(times(count));
    }

    pub(super) fn define(&mut self, name: String, function: CountedFunction) {
        let known = self.functions.entry(name).or_insert(CountedFunction { calls: 0, ..function });
        known.calls = known.calls.saturating_add(function.calls);
    }

    fn extent(&self, function: &str) -> Option<Range<u32>> {
        let start = self.functions.get(function)?.line;
        Some(
            start
                ..self
                    .functions
                    .values()
                    .map(|other| other.line)
                    .filter(|&line| line > start)
                    .min()
                    .unwrap_or(u32::MAX),
        )
    }

    /// The run came to `line`, through some of the lines since the last one that is known to have run.
    fn run_up_to(&mut self, line: u32) {
        let header = self.functions.values().map(|function| function.line).filter(|&start| start <= line).max();
        if self.counts.get(&line).is_none_or(|&count| count == 0) {
            let known = self.counts.range(..line).rfind(|&(_, &count)| count > 0).map(|(&line, _)| line);
            self.drop_zeros(known.max(header).unwrap_or(0)..line);
            self.counts.insert(line, 1);
        }
    }

    /// Whether there were any.
    fn drop_zeros(&mut self, lines: Range<u32>) -> bool {
        self.counts.extract_if(lines, |_, count| *count == 0).count() > 0
    }

    fn write(&self, text: &mut String) -> std::fmt::Result {
        self.functions.iter().try_for_each(|(name, function)| writeln!(text, "FN:{},{name}", function.line))?;
        self.functions.iter().try_for_each(|(name, function)| writeln!(text, "FNDA:{},{name}", function.calls))?;
        let called = self.functions.values().filter(|function| function.calls > 0).count();
        writeln!(text, "FNF:{}\nFNH:{called}", self.functions.len())?;
        self.counts.iter().try_for_each(|(line, count)| writeln!(text, "DA:{line},{count}"))?;
        let ran = self.counts.values().filter(|&&count| count > 0).count();
        writeln!(text, "LF:{}\nLH:{ran}\nend_of_record", self.counts.len())
    }
}

impl CountedFunction {
    pub(super) fn new(line: u32, calls: f64) -> Self {
        Self { line, calls: times(calls) }
    }
}

/// Threads and crashes can make a count negative, which LLVM prints as a huge one. Such a line may have run.
fn times(count: f64) -> u64 {
    if (0.0..i64::MAX as f64).contains(&count) { count as u64 } else { 1 }
}
