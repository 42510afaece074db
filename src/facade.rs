//! The library's public face: open a program, ask, read the answer.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::base::Unwatched;
use crate::command::{Body, Command, CommandError, LineParser, MarkedFile, marked_files};
use crate::project::Request;
use crate::source::{self, Sources};
use crate::workspace::{self, Readiness, Snapshot};

/// An analysed C program. It does not follow later changes to the files, and can be shared by threads.
pub struct Program {
    snapshot: Snapshot,
    working_directory: PathBuf,
}

/// Which files make up a [`Program`], and how they are preprocessed.
#[derive(Clone, Debug)]
#[must_use]
pub struct OpenOptions {
    request: Request,
}

/// The code that answers a question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// Disjoint, and sorted by path and position.
    pub marks: Vec<Mark>,
    /// Of `why`: the chain, from the place to the criterion.
    pub steps: Vec<Step>,
    /// Of `deps`: nearest first.
    pub variables: Vec<Variable>,
    /// The assumptions that the answer rests on; for an empty answer, why it is empty.
    pub notes: Vec<String>,
}

/// A run of characters within one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// From the folder that was opened, or absolute outside it.
    pub path: PathBuf,
    /// From 1.
    pub line: u32,
    /// From 1, in characters; a tab is one.
    pub columns: Range<u32>,
}

/// Tokens that are in an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// Where they are.
    pub span: Span,
    /// Dependence steps from the criterion.
    pub distance: u32,
}

/// One link in a chain of dependences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Its code, as far as that is on one line.
    pub span: Span,
    /// The part it plays, in words for people.
    pub reason: String,
}

/// A variable that a criterion depends on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// As it is declared.
    pub name: String,
    /// As C writes it.
    pub type_name: String,
    /// In words for people, such as "parameter of main".
    pub scope: String,
    /// Where it is declared.
    pub declaration: Span,
    /// Dependence steps from the criterion.
    pub distance: u32,
}

/// Why a program cannot be opened or a question has no answer. Its text names the cause and the place.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

impl Program {
    /// Analyses the C files in `folder`, as `santoku` does when it is started there.
    ///
    /// # Errors
    ///
    /// If there is no C file, or a settings file is wrong. Code that cannot be parsed is skipped, and is no error.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self, Error> {
        OpenOptions::new(folder).open()
    }

    /// Answers `slice`, `ripple`, `dice`, `chop`, `why`, `reach`, `defs`, `deps` or `impact`, written with its
    /// criteria and flags as on the command line.
    ///
    /// # Errors
    ///
    /// If the question is malformed, or a criterion names nothing.
    pub fn ask(&self, question: &str) -> Result<Answer, Error> {
        let command = LineParser::new().parse(question).map_err(Error::of)?;
        let is_question = matches!(command, Command::Ask(_));
        let reply = is_question.then(|| command.run(&self.snapshot, &self.working_directory));
        let Some(Body::Answer(answer, _)) = reply.transpose().map_err(Error::of)?.map(|reply| reply.body) else {
            return Err(Error { message: format!("`{question}` is a command, but no question") });
        };
        let sources = &self.snapshot.analysis.sources;
        let marks = marked_files(&answer.marks, sources).flat_map(MarkedFile::lines).flat_map(|line| {
            line.columns().map(move |(mark, columns)| Mark {
                span: Span { path: (&line.file.name).into(), line: line.number, columns },
                distance: mark.distance,
            })
        });
        let steps = answer.steps.into_iter();
        let steps = steps.filter_map(|step| Some(Step { span: Span::of(step.span, sources)?, reason: step.reason }));
        let variables = answer.variables.into_iter().filter_map(|variable| {
            let crate::query::Variable { name, type_name, scope, declaration, distance } = variable;
            Some(Variable { name, type_name, scope, declaration: Span::of(declaration, sources)?, distance })
        });
        Ok(Answer {
            marks: marks.collect(),
            steps: steps.collect(),
            variables: variables.collect(),
            notes: answer.notes,
        })
    }
}

impl std::fmt::Debug for Program {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Program").field("working_directory", &self.working_directory).finish_non_exhaustive()
    }
}

impl OpenOptions {
    /// All of `folder`, unless paths are added. Relative paths start there, in questions too.
    pub fn new(folder: impl AsRef<Path>) -> Self {
        Self { request: Request { working_directory: folder.as_ref().into(), ..Request::default() } }
    }

    /// Adds a folder, a C file or a `compile_commands.json`, as `-p` does.
    pub fn path(mut self, path: impl Into<PathBuf>) -> Self {
        self.request.paths.push(path.into());
        self
    }

    /// Adds a folder of headers, as `-I` does.
    pub fn include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.request.includes.push(folder.into());
        self
    }

    /// Defines `NAME` or `NAME=VALUE`, as `-D` does.
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        self.request.defines.push(definition.into());
        self
    }

    /// Undefines a macro after all definitions, as `-U` does.
    pub fn undefine(mut self, name: impl Into<String>) -> Self {
        self.request.undefines.push(name.into());
        self
    }

    /// Analyses the program, on all cores.
    ///
    /// # Errors
    ///
    /// As for [`Program::open`].
    pub fn open(mut self) -> Result<Program, Error> {
        let folder = &mut self.request.working_directory;
        *folder = folder.canonicalize().map_err(|error| Error { message: format!("{}: {error}", folder.display()) })?;
        let snapshot =
            workspace::open(&self.request, Readiness::Principal, &Unwatched).map_err(|message| Error { message })?;
        Ok(Program { snapshot, working_directory: self.request.working_directory })
    }
}

impl Span {
    fn of(span: source::Span, sources: &Sources) -> Option<Self> {
        let file = sources.get(span.file)?;
        let start = file.position(span.start);
        let length = file.slice(span).chars().take_while(|&character| character != '\n').count() as u32;
        Some(Self { path: (&file.name).into(), line: start.line, columns: start.column..start.column + length })
    }
}

impl Error {
    fn of(error: CommandError) -> Self {
        Self { message: error.0 }
    }
}
