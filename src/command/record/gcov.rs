//! Finds the gcov that reads a compiler's counters, and reads what it makes of them.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use rayon::prelude::*;
use serde::Deserialize;

use super::counters::{CountedObject, GcovFormat};
use super::lines::{CountedFunction, CoverageCompiler, Lines};
use crate::command::criterion::normalized;

/// The lines of all `objects`, added up.
pub(super) fn read(objects: &[CountedObject], scratch: &Path, working_directory: &Path) -> Result<Lines, String> {
    let mut lines = Lines::default();
    for format in objects.iter().map(|object| object.format).collect::<BTreeSet<_>>() {
        let tool = Tool::reading(format)?;
        let own = objects.par_iter().enumerate().filter(|(_, object)| object.format == format);
        let reports = own.map(|(index, object)| Ok((object, tool.report(object, &scratch.join(index.to_string()))?)));
        for (object, report) in reports.collect::<Result<Vec<_>, String>>()? {
            let built = fs::metadata(&object.notes).and_then(|notes| notes.modified()).ok();
            for file in report.files {
                let folder = report.current_working_directory.as_deref();
                let source = lines.source(source_path(&file.file, folder, object, working_directory), tool.compiler());
                source.built = source.built.into_iter().chain(built).min();
                file.lines.iter().for_each(|line| source.count(line.line_number, line.count));
                for function in file.functions {
                    source.define(function.name, CountedFunction::new(function.start_line, function.execution_count));
                }
            }
        }
    }
    Ok(lines)
}

struct Tool {
    program: OsString,
    /// The version of gcc that it belongs to, or `None` for LLVM's.
    version: Option<GcovFormat>,
    /// Such as `gcov`, for `llvm-cov`.
    arguments: Vec<String>,
}

/// What gcov says of one object, under the names that its JSON has.
#[derive(Default, Deserialize)]
struct GcovReport {
    current_working_directory: Option<PathBuf>,
    files: Vec<FileReport>,
}

#[derive(Default, Deserialize)]
struct FileReport {
    file: PathBuf,
    functions: Vec<FunctionReport>,
    lines: Vec<LineReport>,
}

#[derive(Deserialize)]
struct FunctionReport {
    name: String,
    start_line: u32,
    execution_count: f64,
}

#[derive(Deserialize)]
struct LineReport {
    line_number: u32,
    count: f64,
}

impl Tool {
    /// `$GCOV`, or else the first installed one that fits.
    fn reading(format: GcovFormat) -> Result<Self, String> {
        let chosen = std::env::var("GCOV").ok().filter(|words| !words.trim().is_empty());
        let candidates = chosen.clone().map_or_else(|| candidates(format), |words| vec![words]);
        let mut misfit = None;
        for tool in candidates.iter().filter_map(|words| Self::probe(words)) {
            match tool.version {
                Some(version) if version == format => return Ok(tool),
                Some(version) if version.major == format.major && !format.may_be_clangs() => return Ok(tool),
                None if format.may_be_clangs() => return Ok(tool),
                _ => misfit = misfit.or(Some(tool)),
            }
        }
        let needed = if format.may_be_clangs() { "llvm-cov".into() } else { format!("gcov-{}", format.major) };
        let found = match (misfit, chosen) {
            (Some(Self { program, version: Some(version), .. }), _) => {
                format!("{} belongs to gcc {}.{}", program.display(), version.major, version.minor)
            }
            (Some(Self { program, .. }), _) => format!("{} belongs to clang", program.display()),
            (None, Some(words)) => format!("GCOV is `{words}`, which does not run as a gcov"),
            (None, None) => "nothing that reads its counters is installed".into(),
        };
        Err(format!("the program was built by {format}, but {found}; install {needed}, or name it in GCOV"))
    }

    fn probe(words: &str) -> Option<Self> {
        let mut arguments = if Path::new(words).is_file() { vec![words.to_owned()] } else { shlex::split(words)? };
        let name = PathBuf::from(arguments.drain(..1.min(arguments.len())).next()?);
        if arguments.is_empty() && name.file_name()?.to_string_lossy().contains("llvm-cov") {
            arguments.push("gcov".into());
        }
        // It is run in another folder.
        let program = if name.components().count() > 1 { std::path::absolute(name).ok()? } else { name }.into();
        let mut tool = Self { program, version: None, arguments };
        let text = String::from_utf8_lossy(&tool.command().arg("--version").output().ok()?.stdout).into_owned();
        if !text.contains("LLVM") {
            tool.version = Some(gcc_version(&text)?);
        }
        Some(tool)
    }

    fn compiler(&self) -> CoverageCompiler {
        if self.version.is_some() { CoverageCompiler::Gcc } else { CoverageCompiler::Clang }
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).env("LC_ALL", "C").stdin(Stdio::null());
        command
    }

    /// Works in `folder`, since gcov wants the notes beside the counters and may write files.
    fn report(&self, object: &CountedObject, folder: &Path) -> Result<GcovReport, String> {
        let fault = |why: &dyn std::fmt::Display| {
            format!("{} cannot read the counters for {}: {why}", self.program.display(), object.notes.display())
        };
        let has_json = self.version.is_some_and(|version| version.major >= 9);
        let flags: &[&str] = if has_json { &["-i", "-t"] } else { &["-i"] };
        let output = fs::create_dir(folder)
            .and_then(|()| fs::copy(&object.notes, folder.join("object.gcno")))
            .and_then(|_| fs::copy(&object.counters, folder.join("object.gcda")))
            .and_then(|_| self.command().args(flags).arg("object.gcda").current_dir(folder).output())
            .map_err(|error| fault(&error))?;
        if !output.status.success() {
            return Err(fault(&String::from_utf8_lossy(&output.stderr).trim()));
        }
        if has_json {
            return serde_json::from_str(&String::from_utf8_lossy(&output.stdout)).map_err(|error| fault(&error));
        }
        let text = fs::read(folder.join("object.gcda.gcov")).map_err(|error| fault(&error))?;
        Ok(GcovReport::of_text(&String::from_utf8_lossy(&text)))
    }
}

impl GcovReport {
    /// The "intermediate" format of LLVM, and of gcc before 9.
    fn of_text(text: &str) -> Self {
        let mut files: Vec<FileReport> = Vec::new();
        for (key, value) in text.lines().filter_map(|line| line.split_once(':')) {
            let fields: Vec<&str> = value.split(',').collect();
            let numbers = |line: &str, count: &str| line.parse().ok().zip(count.parse().ok());
            match (key, &fields[..], files.last_mut()) {
                ("file", ..) => files.push(FileReport { file: value.into(), ..FileReport::default() }),
                ("lcount", [line, count, ..], Some(file)) => {
                    file.lines
                        .extend(numbers(line, count).map(|(line_number, count)| LineReport { line_number, count }));
                }
                ("function", [line, .., count, name], Some(file)) => {
                    file.functions.extend(numbers(line, count).map(|(start_line, execution_count)| FunctionReport {
                        name: (*name).into(),
                        start_line,
                        execution_count,
                    }));
                }
                _ => {}
            }
        }
        Self { current_working_directory: None, files }
    }
}

/// Distributions install several versions side by side, as `gcov-12` and `llvm-cov-14`.
fn candidates(format: GcovFormat) -> Vec<String> {
    let mut names = vec![format!("gcov-{}", format.major), "gcov".into()];
    if format.may_be_clangs() {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let programs = std::env::split_paths(&path).filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
        let version = |entry: fs::DirEntry| entry.file_name().to_str()?.strip_prefix("llvm-cov-")?.parse::<u32>().ok();
        let versions: BTreeSet<u32> = programs.filter_map(version).collect();
        names.push("llvm-cov".into());
        names.extend(versions.iter().rev().map(|version| format!("llvm-cov-{version}")));
    }
    names
}

/// From `gcov (Debian 12.2.0-14) 12.2.0` or `gcov (GCC) 11.4.1 20230605 (Red Hat 11.4.1-2)`.
fn gcc_version(text: &str) -> Option<GcovFormat> {
    text.lines().next()?.split(") ").skip(1).find_map(|rest| {
        let mut numbers = rest.split(['.', ' ']).map(|number| number.parse().ok());
        Some(GcovFormat { major: numbers.next()??, minor: numbers.next()?? })
    })
}

/// A relative name starts where the compiler ran. Only gcc says where that was, and the tree may have moved since.
fn source_path(name: &Path, compiled_in: Option<&Path>, object: &CountedObject, working_directory: &Path) -> PathBuf {
    let folders = compiled_in.into_iter().chain(object.notes.ancestors().skip(1)).chain([working_directory]);
    let found = folders.map(|folder| folder.join(name)).find(|path| path.is_file());
    let path = found.unwrap_or_else(|| compiled_in.unwrap_or(working_directory).join(name));
    path.canonicalize().unwrap_or_else(|_| normalized(&path))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_read_as_distributions_write_them() {
        let major = |text| gcc_version(text).map(|version| version.major);
        assert_eq!(major("gcov (Ubuntu 13.2.0-23ubuntu4) 13.2.0\nCopyright"), Some(13));
        assert_eq!(major("gcov (GCC) 11.4.1 20230605 (Red Hat 11.4.1-2)"), Some(11));
        assert_eq!(major("gcov (Arm GNU Toolchain 12.3.Rel1 (Build arm-12.35)) 12.3.1 20230626"), Some(12));
        assert_eq!(major("true (GNU coreutils)"), None);
    }

    #[test]
    fn the_text_of_llvm_and_of_gcc_8_is_read() {
        let report =
            GcovReport::of_text("file:a,b.c\nfunction:4,2,f\nlcount:5,2\nfile:c.h\nfunction:1,9,3,g\nlcount:2,0,1\n");
        let files = report.files.iter().map(|file| {
            let (function, line) = (&file.functions[0], &file.lines[0]);
            (file.file.to_str().unwrap(), function.start_line, function.execution_count, line.line_number, line.count)
        });
        assert_eq!(files.collect::<Vec<_>>(), [("a,b.c", 4, 2.0, 5, 2.0), ("c.h", 1, 3.0, 2, 0.0)]);
    }
}
