//! The preprocessor: runs a unit's files, which are scanned once for all units, into stretches of tokens.
//! It goes on after every fault, and counts its work so that no input can make it run away.

mod built_in;
mod condition;
mod define;
mod directive;
mod excursion;
mod expand;
mod passage;
mod record;
mod scan;
mod table;
mod template;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use self::excursion::{Excursion, ExcursionLog};
use self::expand::Expansion;
use self::passage::{MacroChange, PassageLog};
use self::scan::Item;
use self::table::{Author, Macros};
use super::lexeme::{Lexeme, names};
use super::section::PassageText;
use super::symbol::Spelling;
use super::{Findings, Guess, HeaderCache, Inactive, MacroUse, Reach, Seams, Skipped, limits};
use crate::project::{Compilation, Project, Searcher};
use crate::source::{FileId, SourceFile, Span};

pub(super) use self::condition::evaluate;
pub(super) use self::excursion::Excursions;
pub(super) use self::expand::ABANDONED_EXPANSION;
pub(super) use self::scan::Scanned;

/// A unit after preprocessing.
#[derive(Default)]
pub(super) struct Preprocessed {
    pub(super) stretches: Vec<Arc<PassageText>>,
    /// The alignment that `#pragma pack` imposes from a token on.
    pub(super) packs: Vec<(usize, Option<u32>)>,
    /// Without its seams.
    pub(super) findings: Findings,
    pub(super) seams: Seams,
}

pub(super) fn preprocess(project: &Project, compilation: &Compilation, cache: &HeaderCache) -> Preprocessed {
    let Some((file, searcher)) = project.sources.get(compilation.file).zip(project.searcher(compilation)) else {
        return Preprocessed::default();
    };
    let (scanned, headers, replayed) = (Scanned::new(file.id, file.text()), Arena::new(), Arena::new());
    let mut preprocessor = Preprocessor {
        project,
        compilation,
        searcher,
        cache,
        headers: &headers,
        replayed: &replayed,
        open_files: Vec::new(),
        macros: Macros::new(project.features().operators()),
        expansion: Expansion::default(),
        stretches: Vec::new(),
        stretched_tokens: 0,
        output: Vec::new(),
        passages: 0,
        recording: PassageLog::default(),
        excursion: None,
        packs: Vec::new(),
        pushed_packs: Vec::new(),
        once: FxHashSet::default(),
        read: FxHashSet::default(),
        groups: Vec::new(),
        features_asked: FxHashSet::default(),
        macro_uses: Vec::new(),
        counter: 0,
        inclusions: 0,
        work: 0,
        findings: Findings { compilation: Some(compilation.clone()), ..Findings::default() },
        seams: Seams::default(),
    };
    preprocessor.enter(OpenFile::new(FileKind::Own, file.clone(), &scanned, 0));
    if let Some(macros) = project.predefined_macros(compilation) {
        // The preamble passes for a part of the unit's own file, so that `-include` searches from there.
        let preamble = headers.alloc(cache.preamble(macros.id, compilation.flags.preamble()));
        preprocessor.open_files.push(OpenFile::new(FileKind::Preamble, file.clone(), preamble, 0));
        preprocessor.open_files.push(OpenFile::new(
            FileKind::Header,
            macros.clone(),
            headers.alloc(cache.scanned(&macros)),
            0,
        ));
    }
    preprocessor.run();
    preprocessor.file_macro_uses();
    let Preprocessor { stretches, packs, groups, mut findings, seams, .. } = preprocessor;
    findings.inactive = left_out(groups);
    Preprocessed { stretches, packs, findings, seams }
}

/// A header that is included twice has left out only what it left out both times.
fn left_out(mut groups: Vec<ConditionalGroup>) -> Vec<Inactive> {
    groups.sort_by_key(|group| group.extent);
    let never_taken = |same: &[ConditionalGroup]| {
        let ConditionalGroup { extent, left_out_by } =
            *same.last().filter(|_| same.iter().all(|it| it.left_out_by.is_some()))?;
        Some(Inactive { extent, condition: left_out_by? }).filter(|_| extent.start < extent.end)
    };
    groups.chunk_by(|left, right| left.extent == right.extent).filter_map(never_taken).collect()
}

struct Preprocessor<'a> {
    project: &'a Project,
    compilation: &'a Compilation,
    searcher: Searcher<'a>,
    cache: &'a HeaderCache,
    /// These hold all that was read, so that macros can be borrowed from it.
    headers: &'a Arena<Arc<Scanned>>,
    replayed: &'a Arena<Arc<Excursion>>,
    /// The files that are open, innermost last.
    open_files: Vec<OpenFile<'a>>,
    macros: Macros<'a>,
    expansion: Expansion,
    /// What the earlier passages have yielded, and what this one has.
    stretches: Vec<Arc<PassageText>>,
    stretched_tokens: usize,
    output: Vec<Lexeme>,
    passages: u32,
    recording: PassageLog,
    excursion: Option<ExcursionLog>,
    packs: Vec<(usize, Option<u32>)>,
    pushed_packs: Vec<Option<u32>>,
    /// The files that are not to be included again.
    once: FxHashSet<FileId>,
    read: FxHashSet<FileId>,
    groups: Vec<ConditionalGroup>,
    /// Each operator such as `__has_builtin`, with its operand.
    features_asked: FxHashSet<(Spelling, String)>,
    /// Those that are not in the findings yet.
    macro_uses: Vec<MacroUse>,
    /// The next value of `__COUNTER__`.
    counter: u32,
    inclusions: usize,
    work: usize,
    findings: Findings,
    seams: Seams,
}

/// The lines under one directive of a conditional in a user's file.
#[derive(Clone, Copy)]
struct ConditionalGroup {
    extent: Span,
    /// The directive that decided against it.
    left_out_by: Option<Span>,
}

/// What the compiler says to `__has_builtin(..)` or one of its kin.
struct FeatureAnswer {
    operator: Spelling,
    operand: String,
    value: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FileKind {
    Own,
    /// The directives that stand for the flags.
    Preamble,
    Header,
}

struct OpenFile<'a> {
    file: Arc<SourceFile>,
    scanned: &'a Scanned,
    kind: FileKind,
    next_item: usize,
    /// What is left of the text that is being read.
    text: Range<usize>,
    next_folder: usize,
    /// What `#line` adds to a line's number, modulo 2^32.
    line_shift: u32,
    /// What `#line` calls the file.
    given_name: Option<String>,
}

impl<'a> OpenFile<'a> {
    fn new(kind: FileKind, file: Arc<SourceFile>, scanned: &'a Scanned, next_folder: usize) -> Self {
        Self { kind, file, scanned, next_item: 0, text: 0..0, next_folder, line_shift: 0, given_name: None }
    }

    /// Whether other units may read it alike.
    fn is_shared(&self) -> bool {
        self.kind == FileKind::Header && self.line_shift == 0 && self.given_name.is_none()
    }

    fn presumed_name(&self) -> &str {
        self.given_name.as_deref().unwrap_or(&self.file.name)
    }

    fn author(&self) -> Author {
        match self.kind {
            FileKind::Preamble => Author::Flags,
            _ if self.file.is_system => Author::System,
            _ => Author::User,
        }
    }
}

impl<'a> Preprocessor<'a> {
    fn run(&mut self) {
        while !self.open_files.is_empty() {
            self.passage();
            let Some(open) = self.open_files.last() else { break };
            if open.next_item >= open.scanned.items.len() {
                self.leave_file();
            } else {
                self.directive_between_passages();
            }
        }
    }

    /// Stops at the innermost file's end, or before a directive that ends a passage.
    fn run_up_to_directive(&mut self) {
        while let Some(open) = self.open_files.last_mut() {
            let (scanned, text) = (open.scanned, &open.scanned.tokens[open.text.clone()]);
            let plain = text.iter().position(|token| self.macros.find(token.symbol).is_some()).unwrap_or(text.len());
            if self.stretched_tokens + self.output.len() + plain > limits::UNIT_TOKENS || self.work > limits::UNIT_WORK
            {
                return self.give_up();
            }
            self.output.reserve(text.len());
            self.output.extend_from_slice(&text[..plain]);
            open.text.start += plain;
            match (open.text.next(), scanned.items.get(open.next_item)) {
                (Some(index), _) => self.expand_use(scanned.tokens[index]),
                (None, None | Some(Item::Other(_))) => return,
                (None, Some(_)) => _ = self.next_item(),
            }
        }
    }

    /// The next token of the innermost file, after any directives before it. `None` at that file's end.
    fn next_in_file(&mut self) -> Option<Lexeme> {
        loop {
            let open = self.open_files.last_mut()?;
            if let Some(index) = open.text.next() {
                return Some(open.scanned.tokens[index]);
            }
            open.scanned.items.get(open.next_item)?;
            if let Some(token) = self.next_item() {
                return Some(token);
            }
        }
    }

    /// Carries out the innermost file's next item. One kind of directive yields a token.
    fn next_item(&mut self) -> Option<Lexeme> {
        let open = self.open_files.last_mut()?;
        let (scanned, index) = (open.scanned, open.next_item);
        open.next_item += 1;
        self.work += 1;
        match scanned.items.get(index)? {
            Item::Text(range) => open.text = range.clone(),
            &Item::Define(name, definition) => {
                self.recording
                    .changes
                    .push(MacroChange { name: name.index() as u32, definition: Some(definition as u32) });
                self.macros.define(name, &scanned.definitions[definition], open.author());
            }
            Item::Undefine(name) => {
                self.recording.changes.push(MacroChange { name: name.symbol.index() as u32, definition: None });
                let defined = self.macros.find(name.symbol)?;
                self.note_use(*name, defined, Reach::Nothing);
                self.macros.undefine(name.symbol);
            }
            Item::Endif(_) => {}
            Item::Branch(..) => {
                let next_item = self.branch(scanned, index);
                self.open_files.last_mut()?.next_item = next_item;
            }
            Item::Other(directive) => {
                self.recording.is_spoilt = true;
                return self.directive(directive, &scanned.tokens[directive.operands.clone()]);
            }
        }
        None
    }

    /// How many tokens have been yielded.
    fn position(&self) -> usize {
        self.stretched_tokens + self.output.len()
    }

    fn end_stretch(&mut self) {
        let stretch = (!self.output.is_empty()).then(|| PassageText::own(std::mem::take(&mut self.output)));
        self.add_stretch(stretch);
    }

    fn add_stretch(&mut self, stretch: Option<Arc<PassageText>>) {
        self.stretched_tokens += stretch.as_ref().map_or(0, |stretch| stretch.len());
        self.stretches.extend(stretch);
    }

    /// The next token, unless a directive or the file's end comes first.
    fn peek_in_file(&self) -> Option<&Lexeme> {
        let open = self.open_files.last()?;
        open.scanned.tokens[open.text.clone()].first()
    }

    fn enter(&mut self, open: OpenFile<'a>) {
        let OpenFile { file, scanned, .. } = &open;
        if self.read.insert(file.id) {
            self.findings.files.push(file.clone());
            self.findings.guesses.extend(scanned.faults.iter().filter(|_| !file.is_system).cloned());
        }
        self.open_files.push(open);
    }

    /// Skips what is left of the unit's own file.
    fn give_up(&mut self) {
        let Some(open) = self.open_files.first() else { return };
        let (file, rest) = (&open.file, &open.scanned.tokens[open.text.start..]);
        let end = file.text().len() as u32;
        let fault = rest.first().map_or(Span { file: file.id, start: end, end }, |token| token.origin);
        let reason = "the file is too large after preprocessing, so the rest of it is skipped".to_owned();
        let skipped = Skipped { extent: Span { end, ..fault }, fault, reason, function: None, mentions: names(rest) };
        self.findings.skipped.push(skipped);
        self.open_files.clear();
    }

    fn guess(&mut self, place: Span, message: String) {
        self.recording.is_spoilt |=
            self.open_files.last().is_none_or(|open| open.file.id != place.file) || self.shown(place) != place;
        self.findings.guesses.push(Guess { place: self.shown(place), message });
    }

    /// `place`, or the start of the unit's file for a place in the preamble, which nobody can look at.
    fn shown(&self, place: Span) -> Span {
        if self.read.contains(&place.file) { place } else { Span { file: self.compilation.file, start: 0, end: 0 } }
    }

    fn is_defined(&mut self, name: &str) -> bool {
        self.macros.find(Spelling::new(name)).is_some()
    }

    fn line_of(&self, place: Span) -> u32 {
        self.open_files.last().map_or(0, |open| open.file.line_of(place.start).wrapping_add(open.line_shift))
    }
}
