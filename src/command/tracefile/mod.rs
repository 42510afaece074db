//! Reads the lcov tracefiles that lcov, gcovr, llvm-cov and `record` write.
//!
//! A *record* is what a tracefile says of one source file. A line that is wrongly taken as not run would hide a
//! dependence, so a record is used only if it is about one of our files (`locate`) as that is now (`fit`). Whatever is
//! left out counts as run, and a *remark* says so.

mod fit;
mod locate;
mod parse;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::fit::Judge;
use self::locate::{Certainty, Locator};
use self::parse::Tracefile;
use super::{CommandError, Context};
use crate::query::{Coverage, FileCounts, Run};
use crate::source::{FileId, SourceFile, decode};

/// Keeps what it has learnt of the sources from one tracefile to the next. It can be shared by threads.
pub(super) struct TracefileReader<'a> {
    working_directory: &'a Path,
    locator: Locator<'a>,
    judges: FxHashMap<FileId, Judge<'a>>,
}

impl Context<'_> {
    /// What the run that the tracefile at `path` records has executed of the open program.
    pub(crate) fn coverage(self, path: &Path) -> Result<Coverage, CommandError> {
        Ok(Coverage::of(&TracefileReader::new(self).read(path)?))
    }
}

impl<'a> TracefileReader<'a> {
    pub(super) fn new(Context { sources, working_directory }: Context<'a>) -> Self {
        let files: Vec<&Arc<SourceFile>> = sources.user_files();
        let judges = files.iter().map(|&file| (file.id, Judge::new(file))).collect();
        Self { working_directory, locator: Locator::new(&files, working_directory), judges }
    }

    pub(super) fn read(&self, path: &Path) -> Result<Run, CommandError> {
        let (absolute, name) = (self.working_directory.join(path), path.display().to_string());
        let read =
            if absolute.is_dir() { Err(std::io::ErrorKind::IsADirectory.into()) } else { std::fs::read(&absolute) };
        let bytes = read.map_err(|error| CommandError(format!("cannot read {name}: {error}")))?;
        let folder = absolute.parent().unwrap_or(self.working_directory);
        match self.run(&in_utf8(bytes), folder) {
            Ok(run) => Ok(Run { name, ..run }),
            Err(fault) => Err(CommandError(format!("{name}{fault}"))),
        }
    }

    /// The tracefile lies in `folder`. The error continues its name.
    fn run(&self, bytes: &[u8], folder: &Path) -> Result<Run, String> {
        let Tracefile { records, odd_lines } = parse::parse(bytes);
        let Some(first) = records.first() else {
            return Err(" is not an lcov tracefile: it has no SF: line".into());
        };
        let places = self.locator.locate(&records.iter().map(|record| &*record.path).collect::<Vec<_>>(), folder);
        let (mut run, mut refusal) = (Run::default(), None);
        let mut usable: Vec<(&SourceFile, &parse::FileRecord)> = Vec::new();
        for (record, place) in records.iter().zip(places).filter_map(|(record, place)| Some((record, place?))) {
            let (file, judge) = (place.file, &self.judges[&place.file.id]);
            if place.certainty == Certainty::NameAlone && !judge.recognises(record) {
                continue;
            }
            match judge.misfit(record) {
                Some(_) if run.stale.contains(&file.id) => {}
                Some(why) => {
                    run.stale.push(file.id);
                    run.remarks.push(format!("{} counts as run, since its record does not fit: {why}", file.name));
                    refusal.get_or_insert_with(|| format!("{}: {why}; rebuild and record the run again", file.name));
                }
                None => {
                    let is_guess = place.certainty != Certainty::Sure;
                    run.remarks.extend(is_guess.then(|| format!("{} is taken to be {}", record.path, file.name)));
                    usable.push((file, record));
                }
            }
        }
        usable.retain(|(file, record)| !run.stale.contains(&file.id) && !record.counters.is_empty());
        usable.sort_by_key(|(file, _)| &file.name);
        for records in usable.chunk_by(|left, right| left.0.id == right.0.id) {
            let counters = records.iter().flat_map(|(_, record)| &record.counters);
            run.files.push(FileCounts::new(records[0].0, counters.copied()));
        }
        match (run.files.is_empty(), refusal, odd_lines.first()) {
            (true, Some(refusal), _) => Err(format!(" does not match {refusal}")),
            (true, None, Some(line)) => Err(format!(":{line}: expected DA:LINE,COUNT, after an SF: line")),
            (true, None, None) if records.iter().all(|record| record.counters.is_empty()) => {
                Err(" counts no line: it has no DA: line".into())
            }
            (true, ..) => {
                Err(format!(" does not match the sources: it covers none of these files, but {}", first.path))
            }
            (false, _, odd) => {
                run.remarks.extend(odd.map(|line| match odd_lines.len() - 1 {
                    0 => format!("line {line} cannot be read, so what it counts is taken to have run"),
                    more => {
                        format!("line {line} and {more} more cannot be read, so what they count is taken to have run")
                    }
                }));
                Ok(run)
            }
        }
    }
}

/// Nearly all tracefiles are ASCII with `\n` or `\r\n`, and are passed on as they are.
fn in_utf8(bytes: Vec<u8>) -> Vec<u8> {
    let is_plain = bytes.iter().take(4).all(|byte| (1..0x80).contains(byte)) && bytes.contains(&b'\n');
    if is_plain { bytes } else { decode(bytes).map_or_else(Vec::new, |decoded| decoded.text.into_bytes()) }
}
