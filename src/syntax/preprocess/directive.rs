//! Carries out directives.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::scan::{Directive, Item, Scanned};
use super::{ConditionalGroup, FileKind, OpenFile, Preprocessor, condition};
use crate::project::{Inclusion, Searched, is_template};
use crate::source::Span;
use crate::syntax::lexeme::{Lexeme, spell};
use crate::syntax::symbol::{Spelling, TokenClass};
use crate::syntax::{Guess, MissingHeader, Skipped, limits, marker};

impl Preprocessor<'_> {
    /// Decides the conditional whose branch is the item `index`, and gives the item to go on with.
    pub(super) fn branch(&mut self, scanned: &Scanned, mut index: usize) -> usize {
        // To arrive at a later branch is to have come to the end of the one that was taken.
        let taken = match scanned.items.get(index) {
            Some(Item::Branch(_, branch)) => branch.previous.and_then(|previous| span_of(&scanned.items[previous])),
            _ => None,
        };
        let first_use = self.macro_uses.len();
        while let Some(Item::Branch(directive, branch)) = scanned.items.get(index) {
            let is_taken = taken.is_none() && self.test(directive, &scanned.tokens[directive.operands.clone()]);
            if let Some(open) = self.open_files.last().filter(|open| !open.file.is_system) {
                let end = scanned.items.get(branch.next).and_then(span_of);
                let end = end.map_or(open.file.text().len() as u32, |span| span.start);
                let start = open.file.text()[directive.span.end as usize..].find('\n');
                let start = start.map_or(end, |length| end.min(directive.span.end + length as u32 + 1));
                let extent = Span { start, end, ..directive.span };
                self.groups.push(ConditionalGroup {
                    extent,
                    left_out_by: (!is_taken).then(|| taken.unwrap_or(directive.span)),
                });
            }
            if is_taken {
                break;
            }
            index = branch.next;
        }
        self.note_conditional(first_use, scanned, index);
        index.saturating_add(1)
    }

    /// Carries out a directive that is no definition and no conditional. One of them yields a token.
    pub(super) fn directive(&mut self, directive: &Directive, operands: &[Lexeme]) -> Option<Lexeme> {
        let place = directive.span;
        match directive.name.text() {
            "include" | "include_next" | "import" => self.include(directive, operands),
            "pragma" => self.pragma(operands, self.position()),
            "error" => {
                let hint = self.hint(directive);
                self.guess(place, format!("`#error {}` is passed over{hint}", spell(operands)))
            }
            "line" => {
                let operands = self.expand_operands(operands).ok()?;
                self.renumber(place, *operands.first()?, operands.get(1).copied());
            }
            _ if directive.name.class() == TokenClass::Number => {
                self.renumber(place, directive.name, operands.first().copied())
            }
            // The bytes are constants, and no dependence tells one constant from another.
            "embed" => return Some(directive.name.made(marker::UNKNOWN_CONSTANT)),
            "undef" | "warning" | "ident" | "sccs" | "assert" | "unassert" => {}
            name => self.guess(place, format!("this `#{name}` is not understood, and is passed over")),
        }
        None
    }

    /// `position` is the number of tokens that come before it in the output.
    pub(super) fn pragma(&mut self, words: &[Lexeme], position: usize) {
        let Some((name, operands)) = words.split_first() else { return };
        self.note_pragma(words);
        self.findings.pragmas.extend(crate::syntax::attribute::of_pragma(words));
        let quoted = operands.get(1).map(|text| Spelling::new(text.unquoted()));
        match (name.text(), quoted) {
            ("once", _) => self.once.extend(self.open_files.last().map(|open| open.file.id)),
            ("push_macro", Some(name)) => self.macros.push(name),
            ("pop_macro", Some(name)) => self.macros.pop(name),
            ("pack", _) => {
                let operands = self.expand_operands(operands).unwrap_or_default();
                let says = |word| operands.iter().any(|token| token.is(word));
                let current = self.packs.last().and_then(|&(_, alignment)| alignment);
                let otherwise = if says("push") {
                    self.pushed_packs.push(current);
                    current
                } else if says("pop") {
                    self.pushed_packs.pop().flatten()
                } else {
                    current.filter(|_| says("show"))
                };
                let stated = operands.iter().find_map(|token| u32::try_from(token.integer()?).ok());
                self.packs.push((position, stated.or(otherwise).filter(|&alignment| alignment > 0)));
            }
            _ => {}
        }
    }

    /// `spelling` has its quotes or angle brackets. `None` if no header is found.
    pub(super) fn find_header(&mut self, spelling: &str, is_next: bool) -> Option<Arc<Searched>> {
        let open = self.open_files.last()?;
        let inclusion = Inclusion {
            name: Spelling::new(header_name(spelling)?).text(),
            is_angled: spelling.starts_with('<'),
            first_folder: is_next.then_some(open.next_folder),
        };
        let searched = self.searcher.find(inclusion, &open.file);
        self.findings.searches.push(searched.clone());
        searched.header.is_some().then_some(searched)
    }

    /// Suggests the macros that the conditional around an `#error` asks for in vain.
    fn hint(&mut self, error: &Directive) -> String {
        let Some(&OpenFile { scanned, .. }) = self.open_files.last() else { return String::new() };
        let branch_at = |index: Option<usize>| match scanned.items.get(index?)? {
            Item::Branch(directive, branch) => Some((directive, branch.previous)),
            _ => None,
        };
        let branches = std::iter::successors(branch_at(error.branch), |&(_, previous)| branch_at(previous)).take(20);
        let tested = branches.flat_map(|(directive, _)| &scanned.tokens[directive.operands.clone()]).take(200);
        // A name with an underscore in front is the compiler's to define.
        let is_wanted = |name: &&Lexeme| name.is_name() && !name.is("defined") && !name.text().starts_with('_');
        let undefined = tested.filter(is_wanted).filter(|name| self.macros.find(name.symbol).is_none());
        let names: BTreeSet<_> = undefined.map(|name| name.text()).collect();
        let flags: Vec<_> = names.iter().take(4).map(|name| format!("-D {name}")).collect();
        if flags.is_empty() { String::new() } else { format!("; try {}", flags.join(" or ")) }
    }

    /// A C library that is told of optimisation replaces its functions with inline ones, which have no models.
    fn test(&mut self, directive: &Directive, operands: &[Lexeme]) -> bool {
        let is_system = self.open_files.last().is_some_and(|open| open.file.is_system);
        let Some(hidden) = operands.iter().find(|name| is_system && name.is("__OPTIMIZE__")) else {
            return self.holds(directive, operands);
        };
        self.macros.push(hidden.symbol);
        self.macros.undefine(hidden.symbol);
        let holds = self.holds(directive, operands);
        self.macros.pop(hidden.symbol);
        holds
    }

    fn holds(&mut self, directive: &Directive, operands: &[Lexeme]) -> bool {
        match directive.name.text() {
            "else" => true,
            "ifdef" | "elifdef" => operands.first().is_some_and(|&name| self.tests_macro(name)),
            "ifndef" | "elifndef" => !operands.first().is_some_and(|&name| self.tests_macro(name)),
            _ => {
                self.expansion.is_in_condition = true;
                let expanded = self.expand_operands(operands);
                self.expansion.is_in_condition = false;
                let tokens = expanded.ok().map(|tokens| self.as_the_standard_has_it(tokens));
                tokens.and_then(|tokens| Some(condition::evaluate(&tokens)? != 0)).unwrap_or_else(|| {
                    self.guess(directive.span, "this condition cannot be evaluated, so it is taken to be false".into());
                    false
                })
            }
        }
    }

    /// Replaces the operands of a condition whose value depends on the standard or the machine.
    fn as_the_standard_has_it(&mut self, mut tokens: Vec<Lexeme>) -> Vec<Lexeme> {
        const C17: u64 = 201_710;
        for token in &mut tokens {
            if token.is("true") {
                let version = self.expand_operands(&[token.made("__STDC_VERSION__")]).unwrap_or_default();
                *token = token.made(if condition::evaluate(&version) > Some(C17) { "1" } else { "0" });
            } else if token.text().starts_with('\'')
                && self.is_defined("__CHAR_UNSIGNED__")
                && let Some(code @ -128..0) = condition::evaluate(&[*token]).map(|code| code as i64)
            {
                *token = token.made(&(code + 256).to_string());
            }
        }
        tokens
    }

    fn include(&mut self, directive: &Directive, operands: &[Lexeme]) {
        let place = directive.span;
        let spelling = match operands.first() {
            Some(first) if first.text().starts_with(['"', '<']) => first.text().to_owned(),
            _ => spell(&self.expand_operands(operands).unwrap_or_default()),
        };
        let name = || header_name(&spelling).map_or_else(|| spell(operands), str::to_owned);
        let searched = self.find_header(&spelling, directive.name.is("include_next"));
        let Some(header) = searched.as_ref().and_then(|it| it.header.as_ref()) else {
            return self.findings.missing_headers.push(MissingHeader { name: name(), place: self.shown(place) });
        };
        if is_template(&header.file) && name().ends_with(".h") {
            self.findings.missing_headers.push(MissingHeader { name: name(), place: self.shown(place) });
            let message = "this template is read in place of the header that a build would make of it".to_owned();
            self.findings.guesses.push(Guess { place: Span { file: header.file.id, start: 0, end: 0 }, message });
        }
        if let Some(rival) = &header.rival {
            self.guess(place, format!("{spelling} is taken to be {}, not {rival}; -I would decide", header.file.name));
        }
        self.inclusions += 1;
        let file = header.file.id;
        if self.once.contains(&file) {
            return;
        }
        let reason = if self.open_files.len() >= limits::INCLUDE_DEPTH {
            format!("includes nest more than {} deep", limits::INCLUDE_DEPTH)
        } else if self.inclusions > limits::INCLUSIONS && self.read.contains(&file) {
            format!("the unit has more than {} includes", limits::INCLUSIONS)
        } else {
            self.once.extend(directive.name.is("import").then_some(file));
            let scanned = self.headers.alloc(self.cache.scanned(&header.file));
            return self.enter(OpenFile::new(FileKind::Header, header.file.clone(), scanned, header.next_folder));
        };
        self.once.insert(file);
        let (reason, place) = (format!("{reason}, so {} is not included again", header.file.name), self.shown(place));
        self.findings.skipped.push(Skipped {
            extent: place,
            fault: place,
            reason,
            function: None,
            mentions: Vec::new(),
        });
    }

    /// Only `__LINE__` and `__FILE__` follow `#line`: places are always those of the file on disk.
    fn renumber(&mut self, directive: Span, next_line: Lexeme, name: Option<Lexeme>) {
        // The number is decimal, whatever it starts with.
        if let Some((open, next_line)) = self.open_files.last_mut().zip(next_line.text().parse::<u32>().ok()) {
            open.line_shift = next_line.wrapping_sub(open.file.line_of(directive.end) + 1);
            if let Some(name) = name.filter(|name| name.class() == TokenClass::String) {
                open.given_name = Some(name.unquoted().replace("\\\\", "\\"));
            }
        }
    }
}

fn span_of(item: &Item) -> Option<Span> {
    match item {
        Item::Branch(directive, _) => Some(directive.span),
        Item::Endif(span) => Some(*span),
        _ => None,
    }
}

fn header_name(spelling: &str) -> Option<&str> {
    let name = spelling.strip_prefix(['"', '<'])?.split(['"', '>']).next()?;
    (!name.is_empty()).then_some(name)
}
