//! The preprocessor: runs a unit's files, which are scanned once for all units, into one list of tokens.
//! It goes on after every fault, and counts its work so that no input can make it run away.

mod built_in;
mod condition;
mod define;
mod directive;
mod expand;
mod record;
mod scan;
mod template;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::define::Macros;
use self::expand::Expansion;
use self::scan::Item;
use super::lexeme::{Lexeme, names};
use super::symbol::Symbol;
use super::{Cache, Findings, Guess, Inactive, Skipped, limits};
use crate::project::{Compilation, Project};
use crate::source::{FileId, SourceFile, Span};

pub(super) use self::condition::evaluate;
pub(super) use self::expand::ABANDONED_EXPANSION;
pub(super) use self::scan::Scanned;

/// A unit after preprocessing.
#[derive(Default)]
pub(super) struct Preprocessed {
    pub(super) tokens: Vec<Lexeme>,
    /// The alignment that `#pragma pack` imposes from a token on.
    pub(super) packs: Vec<(usize, Option<u32>)>,
    pub(super) findings: Findings,
}

pub(super) fn preprocess(project: &Project, compilation: &Compilation, cache: &Cache) -> Preprocessed {
    let Some(file) = project.sources.get(compilation.file) else { return Preprocessed::default() };
    let scanned = Arc::new(Scanned::new(file.id, file.text()));
    let mut preprocessor = Preprocessor {
        project,
        compilation,
        cache,
        open_files: Vec::new(),
        macros: Macros::new(project.features().operators()),
        expansion: Expansion::default(),
        output: Vec::with_capacity(scanned.tokens.len() + (1 << 15)),
        packs: Vec::new(),
        pushed_packs: Vec::new(),
        once: FxHashSet::default(),
        read: FxHashSet::default(),
        groups: BTreeMap::new(),
        features_asked: FxHashSet::default(),
        counter: 0,
        inclusions: 0,
        work: 0,
        findings: Findings { compilation: Some(compilation.clone()), ..Findings::default() },
    };
    preprocessor.enter(file.clone(), scanned, 0);
    if let Some(macros) = project.predefined_macros(compilation) {
        // The preamble passes for a part of the unit's own file, so that `-include` searches from there.
        let preamble = Arc::new(Scanned::new(macros.id, &compilation.flags.preamble()));
        preprocessor.open_files.push(OpenFile::new(file.clone(), preamble, 0));
        preprocessor.open_files.push(OpenFile::new(macros.clone(), cache.scanned(&macros), 0));
    }
    preprocessor.run();
    let Preprocessor { output, packs, groups, mut findings, .. } = preprocessor;
    findings.inactive = groups.into_values().flatten().filter(|group| group.extent.start < group.extent.end).collect();
    Preprocessed { tokens: output, packs, findings }
}

struct Preprocessor<'a> {
    project: &'a Project,
    compilation: &'a Compilation,
    cache: &'a Cache,
    /// The files that are open, innermost last.
    open_files: Vec<OpenFile>,
    macros: Macros,
    expansion: Expansion,
    output: Vec<Lexeme>,
    packs: Vec<(usize, Option<u32>)>,
    pushed_packs: Vec<Option<u32>>,
    /// The files that are not to be included again.
    once: FxHashSet<FileId>,
    read: FxHashSet<FileId>,
    /// The groups of the user's conditionals by extent: `None` for one that was taken.
    groups: BTreeMap<Span, Option<Inactive>>,
    /// Each operator such as `__has_builtin`, with its operand.
    features_asked: FxHashSet<(Symbol, String)>,
    /// The next value of `__COUNTER__`.
    counter: u32,
    inclusions: usize,
    work: usize,
    findings: Findings,
}

struct OpenFile {
    file: Arc<SourceFile>,
    scanned: Arc<Scanned>,
    next_item: usize,
    /// What is left of the text that is being read.
    text: Range<usize>,
    next_folder: usize,
    /// What `#line` adds to a line's number, modulo 2^32.
    line_shift: u32,
    /// What `#line` calls the file.
    given_name: Option<String>,
}

impl OpenFile {
    fn new(file: Arc<SourceFile>, scanned: Arc<Scanned>, next_folder: usize) -> Self {
        Self { file, scanned, next_item: 0, text: 0..0, next_folder, line_shift: 0, given_name: None }
    }

    fn presumed_name(&self) -> &str {
        self.given_name.as_deref().unwrap_or(&self.file.name)
    }
}

impl Preprocessor<'_> {
    fn run(&mut self) {
        while let Some(open) = self.open_files.last_mut() {
            let text = &open.scanned.tokens[open.text.clone()];
            let plain = text.iter().position(|token| self.macros.find(token.symbol).is_some()).unwrap_or(text.len());
            if self.output.len() + plain > limits::UNIT_TOKENS || self.work > limits::UNIT_WORK {
                return self.give_up();
            }
            self.output.extend_from_slice(&text[..plain]);
            open.text.start += plain;
            match self.next_in_file() {
                Some(token) if self.macros.find(token.symbol).is_some() => self.expand_use(token),
                Some(token) => self.output.push(token),
                None => _ = self.open_files.pop(),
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
            let index = open.next_item;
            let item = open.scanned.items.get(index)?;
            open.next_item += 1;
            self.work += 1;
            match item {
                Item::Text(range) => open.text = range.clone(),
                Item::Define(name, definition) => {
                    // The preamble's text is in no file.
                    let place = Some(name.origin).filter(|place| place.file == open.file.id);
                    self.macros.define(name.symbol, definition.clone(), place.map(|place| (place, &*open.file)));
                }
                Item::Endif(_) => {}
                Item::Branch(..) => {
                    let scanned = open.scanned.clone();
                    let next_item = self.branch(&scanned, index);
                    self.open_files.last_mut()?.next_item = next_item;
                }
                Item::Other(directive) => {
                    let (directive, scanned) = (directive.clone(), open.scanned.clone());
                    if let Some(token) = self.directive(&directive, &scanned.tokens[directive.operands.clone()]) {
                        return Some(token);
                    }
                }
            }
        }
    }

    /// The next token, unless a directive or the file's end comes first.
    fn peek_in_file(&self) -> Option<&Lexeme> {
        let open = self.open_files.last()?;
        open.scanned.tokens[open.text.clone()].first()
    }

    fn enter(&mut self, file: Arc<SourceFile>, scanned: Arc<Scanned>, next_folder: usize) {
        if self.read.insert(file.id) {
            self.findings.files.push(file.clone());
            self.findings.guesses.extend(scanned.faults.iter().filter(|_| !file.is_system).cloned());
        }
        self.open_files.push(OpenFile::new(file, scanned, next_folder));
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
    }

    fn guess(&mut self, place: Span, message: String) {
        self.findings.guesses.push(Guess { place: self.shown(place), message });
    }

    /// `place`, or the start of the unit's file for a place in the preamble, which nobody can look at.
    fn shown(&self, place: Span) -> Span {
        if self.read.contains(&place.file) { place } else { Span { file: self.compilation.file, start: 0, end: 0 } }
    }

    fn is_defined(&self, name: &str) -> bool {
        self.macros.find(Symbol::new(name)).is_some()
    }

    fn line_of(&self, place: Span) -> u32 {
        self.open_files.last().map_or(0, |open| open.file.line_of(place.start).wrapping_add(open.line_shift))
    }
}
