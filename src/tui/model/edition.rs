//! One version of the user's files, with what is known of them, arranged for look-ups within a frame.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Delivery;
use super::lookout::Lookout;
use crate::command::Context;
use crate::query::{Codebase, Criterion, NameAt, ProgramOutline, Selector};
use crate::source::{FileId, Position, SourceFile, Sources, Span};
use crate::tui::text::{Needle, Openings, byte_of, first_column, word_at, words, written_at};
use crate::workspace::Snapshot;

const LINES_OF_A_LARGE_TREE: u32 = 40_000;

#[derive(Clone, Default)]
pub(crate) struct Edition {
    pub(crate) sources: Sources,
    pub(crate) working_directory: PathBuf,
    /// Missing until the files are first parsed.
    snapshot: Option<Arc<Snapshot>>,
    is_analysed: bool,
    /// The same for all editions. Questions are asked under it.
    pub(crate) lookout: Arc<Lookout>,
    /// Sorted by name.
    pub(crate) files: Vec<OutlinedFile>,
    /// Where to open: at `main`, or else at the start of the first C file.
    pub(crate) entry: TextPlace,
    /// The tree's programs, the largest first.
    pub(crate) executables: Vec<ProgramOutline>,
    ranks: FxHashMap<FileId, usize>,
}

#[derive(Clone)]
pub(crate) struct OutlinedFile {
    pub(crate) source: Arc<SourceFile>,
    /// Its name without the folders that all files share, with `/` between its parts.
    pub(crate) short_name: String,
    pub(crate) openings: Arc<Openings>,
    /// Sorted by position.
    pub(crate) functions: Vec<OutlinedFunction>,
    /// The lines that conditionals leave out, sorted.
    inactive: Vec<RangeInclusive<u32>>,
}

#[derive(Clone)]
pub(crate) struct OutlinedFunction {
    pub(crate) name: String,
    pub(crate) name_span: Span,
    pub(crate) lines: RangeInclusive<u32>,
}

/// Where a cursor can be. Both numbers count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextPlace {
    pub(crate) file: FileId,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Edition {
    /// Before any file is found.
    pub(crate) fn empty(working_directory: PathBuf) -> Self {
        Self { working_directory, ..Self::default() }
    }

    /// Reads all the text that `previous` has not read, so it is work for another thread.
    pub(crate) fn new(delivery: Delivery, previous: &Self) -> Self {
        let is_analysed = matches!(delivery, Delivery::Analysed(_));
        let (sources, snapshot) = match delivery {
            Delivery::Read(sources) => (sources, None),
            Delivery::Analysed(snapshot) if previous.snapshot.as_ref().is_some_and(|it| Arc::ptr_eq(it, &snapshot)) => {
                return Self { is_analysed, ..previous.clone() };
            }
            Delivery::Parsed(snapshot) | Delivery::Analysed(snapshot) => {
                (snapshot.analysis.sources.clone(), Some(snapshot))
            }
        };
        let working_directory = previous.working_directory.clone();
        let codebase = snapshot.as_ref().map(|snapshot| &snapshot.analysis);
        let user_files = sources.user_files();
        let shared = shared_folders(&user_files);
        let files: Vec<OutlinedFile> =
            user_files.par_iter().map(|source| OutlinedFile::new(source, shared, codebase, previous)).collect();
        let ranks = files.iter().enumerate().map(|(rank, file)| (file.source.id, rank)).collect();
        let executables = codebase.map_or_else(Vec::new, Codebase::all_programs);
        let mut edition = Self {
            sources,
            working_directory,
            snapshot,
            is_analysed,
            lookout: previous.lookout.clone(),
            files,
            executables,
            entry: TextPlace::default(),
            ranks,
        };
        edition.entry = edition.find_entry().unwrap_or_default();
        edition
    }

    /// To look names up in, once the files are parsed.
    pub(crate) fn codebase(&self) -> Option<&Codebase> {
        self.snapshot.as_ref().map(|snapshot| &snapshot.analysis)
    }

    /// What questions are put to, once the build has ended.
    pub(crate) fn analysed(&self) -> Option<&Arc<Snapshot>> {
        self.snapshot.as_ref().filter(|_| self.is_analysed)
    }

    /// Otherwise a complete view comes so soon that an earlier one would only flicker.
    pub(crate) fn is_large(&self) -> bool {
        self.files.iter().map(|file| file.source.line_count()).sum::<u32>() >= LINES_OF_A_LARGE_TREE
    }

    /// What typed names and paths are looked up in.
    pub(crate) fn context(&self) -> Context<'_> {
        Context { sources: &self.sources, working_directory: &self.working_directory }
    }

    /// Its index in [`Self::files`]. A system header has none.
    pub(crate) fn rank(&self, file: FileId) -> Option<usize> {
        self.ranks.get(&file).copied()
    }

    pub(crate) fn file(&self, file: FileId) -> Option<&OutlinedFile> {
        self.files.get(self.rank(file)?)
    }

    pub(crate) fn line_text(&self, file: FileId, line: u32) -> &str {
        self.file(file).map_or("", |file| file.source.line_text(line))
    }

    pub(crate) fn word_at(&self, place: TextPlace) -> Option<&str> {
        let text = self.line_text(place.file, place.line);
        word_at(text, place.column).map(|word| &text[word])
    }

    /// `name:line`, with the short name.
    pub(crate) fn short_place(&self, file: FileId, line: u32) -> String {
        format!("{}:{line}", self.file(file).map_or("", |file| &file.short_name))
    }

    pub(crate) fn place_of(&self, span: Span) -> Option<TextPlace> {
        let Position { line, column } = self.file(span.file)?.source.position(span.start);
        Some(TextPlace { file: span.file, line, column })
    }

    pub(crate) fn line_of(&self, span: Span) -> Option<u32> {
        Some(self.file(span.file)?.source.line_of(span.start))
    }

    /// In the order of the files. Reads all the text, so it is work for another thread.
    pub(crate) fn find_all(&self, needle: &Needle) -> Vec<Span> {
        let in_file = |file: &OutlinedFile| {
            let (matches, file) = (needle.find_all(file.source.text()), file.source.id);
            matches.into_iter().map(move |found| Span { file, start: found.start as u32, end: found.end as u32 })
        };
        self.files.iter().flat_map(in_file).collect()
    }

    pub(crate) fn offset_of(&self, place: TextPlace) -> u32 {
        let start =
            self.file(place.file).and_then(|file| file.source.line_span(place.line)).map_or(0, |line| line.start);
        start + byte_of(self.line_text(place.file, place.line), place.column) as u32
    }

    /// The first token that `criterion` selects.
    pub(crate) fn place_of_criterion(&self, criterion: &Criterion) -> TextPlace {
        let Criterion { file, line, ref selector } = *criterion;
        let text = self.line_text(file, line);
        let column = match selector {
            Selector::Line => None,
            Selector::Column(column) => Some(*column),
            Selector::Name(name) => {
                let known = self.symbols_on(file, line).into_iter().find(|symbol| symbol.name == *name);
                known.and_then(|symbol| Some(self.place_of(symbol.span)?.column)).or_else(|| written_at(text, name))
            }
        };
        TextPlace { file, line, column: column.unwrap_or_else(|| first_column(text)) }
    }

    /// The variable's name, or "line" and its number.
    pub(crate) fn label(&self, criterion: &Criterion) -> String {
        let Criterion { file, line, ref selector } = *criterion;
        let text = self.line_text(file, line);
        let name = match *selector {
            Selector::Line => None,
            Selector::Name(ref name) => Some(name.clone()),
            Selector::Column(column) => (self.symbol_at(TextPlace { file, line, column }).map(|symbol| symbol.name))
                .or_else(|| word_at(text, column).map(|word| text[word].to_owned())),
        };
        name.unwrap_or_else(|| format!("line {line}"))
    }

    /// Until the files are parsed, any word that is not a keyword may be a variable.
    pub(crate) fn symbols_on(&self, file: FileId, line: u32) -> Vec<NameAt> {
        match (self.codebase(), self.file(file)) {
            // Moving by variables asks this of every line that it passes.
            (_, Some(file)) if !file.may_have_code(line) => Vec::new(),
            (Some(codebase), _) => codebase.symbols_on(file, line),
            (None, Some(file)) => file.likely_symbols(line),
            (None, None) => Vec::new(),
        }
    }

    /// Sorted, each once.
    pub(crate) fn names_on(&self, file: FileId, line: u32) -> Vec<String> {
        let names: BTreeSet<_> = self.symbols_on(file, line).into_iter().map(|symbol| symbol.name).collect();
        names.into_iter().collect()
    }

    /// The `->` or `.` before a member counts as part of it.
    pub(crate) fn symbol_at(&self, place: TextPlace) -> Option<NameAt> {
        let (offset, text) = (self.offset_of(place), self.file(place.file)?.source.text());
        self.symbols_on(place.file, place.line).into_iter().find(|&NameAt { span, .. }| {
            let accessor = ["->", "."]
                .into_iter()
                .find(|it| text.get(..span.start as usize).is_some_and(|text| text.ends_with(it)));
            Span { start: span.start - accessor.map_or(0, str::len) as u32, ..span }.contains(place.file, offset)
        })
    }

    /// Whether it is on a word of a line that declares without running, such as a member of a struct.
    pub(crate) fn is_on_declared_name(&self, place: TextPlace) -> bool {
        let Some(file) = self.file(place.file).filter(|file| file.function_at(place.line).is_none()) else {
            return false;
        };
        let offset = self.offset_of(place);
        self.symbols_on(place.file, place.line).is_empty()
            && file.likely_symbols(place.line).iter().any(|symbol| symbol.span.contains(place.file, offset))
    }

    fn find_entry(&self) -> Option<TextPlace> {
        let is_c = |file: &&OutlinedFile| file.source.name.ends_with(".c");
        let main = self.codebase().and_then(Codebase::main).or_else(|| {
            // The likeliest file comes first, so that a large tree is rarely searched.
            let mut files: Vec<_> = self.files.iter().filter(is_c).collect();
            files.sort_by_key(|file| (!file.short_name.ends_with("main.c"), file.source.text().len() > 1 << 20));
            files.into_iter().find_map(OutlinedFile::likely_main)
        });
        let first = self.files.iter().find(is_c).or(self.files.first())?;
        main.and_then(|span| self.place_of(span)).or(Some(TextPlace::start_of(first.source.id)))
    }
}

impl OutlinedFile {
    /// The index of the function that holds `line`.
    pub(crate) fn function_at(&self, line: u32) -> Option<usize> {
        let index = self.functions.partition_point(|function| *function.lines.start() <= line).checked_sub(1)?;
        self.functions[index].lines.contains(&line).then_some(index)
    }

    pub(crate) fn is_inactive(&self, line: u32) -> bool {
        let index = self.inactive.partition_point(|lines| *lines.end() < line);
        self.inactive.get(index).is_some_and(|lines| lines.contains(&line))
    }

    fn new(source: &Arc<SourceFile>, shared: usize, codebase: Option<&Codebase>, previous: &Edition) -> Self {
        let unchanged = previous.file(source.id).filter(|file| Arc::ptr_eq(&file.source, source));
        let lines =
            |span: Span| source.line_of(span.start)..=source.line_of(span.end.saturating_sub(1).max(span.start));
        let functions = codebase.into_iter().flat_map(|codebase| codebase.functions_in(source.id));
        let inactive = codebase.into_iter().flat_map(|codebase| codebase.inactive(source.id));
        Self {
            source: source.clone(),
            short_name: source.name[shared..].trim_start_matches('/').replace(std::path::MAIN_SEPARATOR, "/"),
            openings: unchanged.map_or_else(|| Openings::scan(source.text()).into(), |file| file.openings.clone()),
            functions: functions
                .map(|found| OutlinedFunction {
                    lines: lines(found.extent),
                    name_span: found.name_span,
                    name: found.name,
                })
                .collect(),
            inactive: inactive.filter(|left| !left.extent.range().is_empty()).map(|left| lines(left.extent)).collect(),
        }
    }

    fn may_have_code(&self, line: u32) -> bool {
        let Some(whole) = self.source.line_span(line).filter(|_| !self.is_inactive(line)) else { return false };
        let text = self.source.slice(whole);
        !text.trim().is_empty() && (self.openings.at(whole.start as usize) != "/*" || text.contains("*/"))
    }

    fn likely_symbols(&self, line: u32) -> Vec<NameAt> {
        const KEYWORDS: &str = "break case char const continue default do double else enum extern float for goto if \
            inline int long register return short signed sizeof static struct switch typedef union unsigned void \
            volatile while";
        let Some(whole) = self.source.line_span(line) else { return Vec::new() };
        let text = self.source.slice(whole);
        let is_code = self.openings.at(whole.start as usize).is_empty() && !text.trim_start().starts_with('#');
        let code_end = if is_code { text.find("/*").or(text.find("//")).unwrap_or(text.len()) } else { 0 };
        let symbol = |word: Range<usize>| NameAt {
            span: Span { start: whole.start + word.start as u32, end: whole.start + word.end as u32, ..whole },
            is_function: text[word.end..].trim_start().starts_with('('),
            name: text[word].to_owned(),
        };
        let symbols = words(&text[..code_end]).map(symbol);
        symbols.filter(|symbol| KEYWORDS.split(' ').all(|keyword| keyword != symbol.name)).collect()
    }

    /// What looks like the definition of `main`.
    fn likely_main(&self) -> Option<Span> {
        let text = self.source.text();
        let found = Needle { text: "main".into(), is_whole_word: true }.find_all(text).into_iter().find(|found| {
            let before = text[..found.start].rsplit('\n').next().unwrap_or("");
            let after = text[found.end..].lines().next().unwrap_or("").trim();
            let is_header = after.starts_with('(') && (after.contains('{') || !after.ends_with(';'));
            let is_code = !before.contains(['/', '"', '#', '*']) && self.openings.at(found.start).is_empty();
            is_header && is_code && !self.is_inactive(self.source.line_of(found.start as u32))
        })?;
        Some(Span { file: self.source.id, start: found.start as u32, end: found.end as u32 })
    }
}

impl TextPlace {
    pub(crate) fn start_of(file: FileId) -> Self {
        Self { file, line: 1, column: 1 }
    }

    /// The token here, as a click selects it.
    pub(crate) fn criterion(self) -> Criterion {
        Criterion { file: self.file, line: self.line, selector: Selector::Column(self.column) }
    }
}

impl Default for TextPlace {
    fn default() -> Self {
        Self::start_of(FileId::default())
    }
}

/// The length of the folders that start the name of each of the sorted `files`.
fn shared_folders(files: &[&Arc<SourceFile>]) -> usize {
    let (Some(first), Some(last)) = (files.first(), files.last()) else { return 0 };
    let shared = first.name.char_indices().zip(last.name.chars()).take_while(|((_, left), right)| left == right);
    shared.filter(|&(_, character)| std::path::is_separator(character)).last().map_or(0, |((at, _), _)| at + 1)
}
