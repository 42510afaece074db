//! Cuts a file into tokens and directives, once for all the units that include it. The only module that knows
//! the lexer, whose interface is not stable.

use std::ops::Range;

use rucc_base::Interner;
use rucc_lex::{Lexer, Options, PpToken, PpTokenKind, Punct, TokenFlags};
use rustc_hash::FxHashMap;

use super::define::{Defined, Macro};
use super::passage::Passage;
use super::template;
use crate::base::{Serial, take_exactly};
use crate::project::is_template;
use crate::source::{FileId, SourceFile, Span};
use crate::syntax::Guess;
use crate::syntax::cache::Variants;
use crate::syntax::lexeme::{Lead, Lexeme};
use crate::syntax::symbol::Spelling;

/// A file, ready to be run by the preprocessor.
#[derive(Default)]
pub(in crate::syntax) struct Scanned {
    pub(super) tokens: Vec<Lexeme>,
    pub(super) items: Vec<Item>,
    pub(super) definitions: Vec<Defined>,
    /// What is wrong with the file whatever the macros are.
    pub(super) faults: Vec<Guess>,
    /// What came of running it, by the item at which each passage starts.
    pub(super) passages: FxHashMap<usize, Variants<Passage>>,
}

pub(super) enum Item {
    /// Lines that are no directives.
    Text(Range<usize>),
    /// With its index among the definitions.
    Define(Spelling, usize),
    Undefine(Lexeme),
    /// `#if` and its kin, `#elif` and its kin, or `#else`.
    Branch(Directive, Branch),
    Endif(Span),
    Other(Directive),
}

pub(super) struct Directive {
    pub(super) name: Lexeme,
    pub(super) operands: Range<usize>,
    /// From the `#` to the last operand.
    pub(super) span: Span,
    /// The item of the branch that it stands in.
    pub(super) branch: Option<usize>,
}

/// Links to other items, by which a group that is left out costs nothing.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) previous: Option<usize>,
    /// The next branch or the `#endif`; past the last item if the file has neither.
    pub(super) next: usize,
}

impl Scanned {
    pub(in crate::syntax) fn of_header(file: &SourceFile) -> Self {
        let mut scanned = if is_template(file) {
            Self::new(file.id, &template::filled(file.text()))
        } else {
            Self::new(file.id, file.text())
        };
        Self { tokens: take_exactly(&mut scanned.tokens), ..scanned }
    }

    pub(in crate::syntax) fn new(file: FileId, text: &str) -> Self {
        let mut reader = TokenReader::new(file, text);
        let mut scanned = Self { tokens: Vec::with_capacity(text.len() / 4), ..Self::default() };
        let mut open_branches = Vec::new();
        let mut next = reader.next();
        while let Some(first) = next {
            let start = scanned.tokens.len();
            let is_directive = first.is("#") && first.starts_line();
            while let Some(token) = next {
                scanned.tokens.push(token);
                let names_header = is_directive && scanned.tokens.len() == start + 2 && takes_header(token.text());
                next = names_header.then(|| reader.header_name()).flatten().or_else(|| reader.next());
                if next.is_some_and(|next| next.starts_line() && (is_directive || next.is("#"))) {
                    break;
                }
            }
            if is_directive {
                scanned.add_directive(start, &mut open_branches);
            } else {
                scanned.items.push(Item::Text(start..scanned.tokens.len()));
            }
        }
        for index in open_branches {
            if let Item::Branch(directive, _) = &scanned.items[index] {
                scanned.faults.push(Guess { place: directive.span, message: "this conditional has no #endif".into() });
            }
        }
        scanned.faults.extend(reader.unclosed_comment());
        let after_others = (1..).zip(&scanned.items).filter(|(_, item)| matches!(item, Item::Other(_)));
        let starts = after_others.map(|(next, _)| next).chain([0]);
        scanned.passages = starts.map(|start| (start, Variants::default())).collect();
        scanned
    }

    /// The directive's tokens are those from `start` on.
    fn add_directive(&mut self, start: usize, open_branches: &mut Vec<usize>) {
        let [hash, name, ref operands @ ..] = self.tokens[start..] else { return };
        let span = Span { end: operands.last().unwrap_or(&name).origin.end, ..hash.origin };
        let directive =
            Directive { name, operands: start + 2..self.tokens.len(), span, branch: open_branches.last().copied() };
        let index = self.items.len();
        let item = match name.text() {
            "define" => match Macro::parse(operands) {
                Some((name, text)) => {
                    self.tokens.truncate(start);
                    self.definitions.push(Defined { text, name: Some(name.origin), serial: Serial::new() });
                    Item::Define(name.symbol, self.definitions.len() - 1)
                }
                None => Item::Other(directive),
            },
            "undef" if let [name, ..] = operands => Item::Undefine(*name),
            "if" | "ifdef" | "ifndef" => Item::Branch(directive, Branch { previous: None, next: usize::MAX }),
            "elif" | "elifdef" | "elifndef" | "else" | "endif" => {
                let Some(previous) = open_branches.pop() else {
                    self.faults.push(Guess { place: span, message: format!("#{} has no #if", name.text()) });
                    return;
                };
                if let Item::Branch(_, branch) = &mut self.items[previous] {
                    branch.next = index;
                }
                let branch = Branch { previous: Some(previous), next: usize::MAX };
                if name.is("endif") { Item::Endif(span) } else { Item::Branch(directive, branch) }
            }
            _ => Item::Other(directive),
        };
        if matches!(item, Item::Branch(..)) {
            open_branches.push(index);
        }
        self.items.push(item);
    }
}

/// The tokens of `text`, all shown where `place` is.
pub(super) fn tokens_of(text: &str, place: Lexeme) -> Vec<Lexeme> {
    let mut reader = TokenReader::new(place.origin.file, text);
    let tokens = std::iter::from_fn(|| reader.next());
    tokens.map(|token| Lexeme { origin: place.origin, is_verbatim: false, ..token }).collect()
}

fn takes_header(directive: &str) -> bool {
    matches!(directive, "include" | "include_next" | "import")
}

struct TokenReader<'a> {
    file: FileId,
    text: &'a str,
    lexer: Lexer<'a>,
    /// The lexer asks for one, but spellings are interned by [`Spelling`].
    interner: Interner,
    punctuators: [Option<Spelling>; 64],
    /// The second half of a `::`, which outside attributes is two colons.
    colon: Option<Lexeme>,
    /// Where the lexer last started afresh, in the middle of a line.
    restart: Option<usize>,
}

impl<'a> TokenReader<'a> {
    fn new(file: FileId, mut text: &'a str) -> Self {
        const BLANKS: [char; 4] = [' ', '\t', '\x0b', '\x0c'];
        // The lexer panics on a splice with nothing after it.
        while let Some(before) =
            text.strip_suffix('\n').and_then(|line| line.trim_end_matches(BLANKS).strip_suffix('\\'))
        {
            text = before;
        }
        let lexer = Lexer::new(text.as_bytes(), 0, Options::new());
        Self { file, text, lexer, interner: Interner::new(), punctuators: [None; 64], colon: None, restart: None }
    }

    fn next(&mut self) -> Option<Lexeme> {
        if let Some(colon) = self.colon.take() {
            return Some(colon);
        }
        let mut lead = Lead::Nothing;
        loop {
            let token = self.lexer.skip_token(&mut self.interner);
            lead = lead.max(self.lead(token));
            let symbol = match token.kind {
                PpTokenKind::Eof => return None,
                PpTokenKind::Punct(Punct::ColonColon) => return Some(self.split_colons(token, lead)),
                PpTokenKind::Punct(punct) => {
                    *self.punctuators[punct as usize].get_or_insert_with(|| Spelling::new(punct.as_str()))
                }
                _ => match self.text.get(token.span.lo as usize..token.span.hi as usize).unwrap_or("") {
                    "" | "\0" | "\x1a" => continue,
                    "R" | "LR" | "uR" | "UR" | "u8R" if let Some(string) = self.raw_string(token, lead) => {
                        return Some(string);
                    }
                    text if text.bytes().all(|byte| byte.is_ascii() && byte != b'\n') => Spelling::new(text),
                    _ if token.kind == PpTokenKind::Ident => match self.unusual_word(token, &mut lead) {
                        Some(word) => return Some(word),
                        None => continue,
                    },
                    text => Spelling::new(&without_splices(text)),
                },
            };
            return Some(Lexeme::written(symbol, self.span(token), lead));
        }
    }

    fn header_name(&mut self) -> Option<Lexeme> {
        let token = self.lexer.header_name(&mut self.interner)?;
        Some(Lexeme::written(Spelling::new(self.interner.resolve(token.value?)), self.span(token), Lead::Space))
    }

    /// The lexer takes every character beyond ASCII for a letter, but editors and web pages slip in blanks that
    /// only look like spaces. The word ends at the first of those, and lexing starts afresh after it.
    fn unusual_word(&mut self, token: PpToken, lead: &mut Lead) -> Option<Lexeme> {
        let mut span = self.span(token);
        let text = &self.text[span.range()];
        let blank = text.char_indices().find(|&(_, character)| is_wide_blank(character));
        let word = &text[..blank.map_or(text.len(), |(offset, _)| offset)];
        span.end = span.start + word.len() as u32;
        if blank.is_some() {
            let rest = self.text[span.end as usize..].trim_start_matches(is_wide_blank);
            self.restart_at(self.text.len() - rest.len());
        }
        *lead = if word.is_empty() { Lead::Space.max(*lead).min(Lead::Indent) } else { *lead };
        (!word.is_empty()).then(|| Lexeme::written(Spelling::new(&without_splices(word)), span, *lead))
    }

    /// GNU C has the `R"x(..)x"` of C++, which the lexer lacks. It is spelled as a plain string.
    fn raw_string(&mut self, prefix: PpToken, lead: Lead) -> Option<Lexeme> {
        const LONGEST_DELIMITER: usize = 16;
        let (span, text) = (self.span(prefix), self.text);
        let quoted = text[span.end as usize..].strip_prefix('"')?;
        let is_delimiter = |byte: &u8| byte.is_ascii_graphic() && !b"()\\\"".contains(byte);
        let (delimiter, rest) =
            quoted.split_at(quoted.bytes().take(LONGEST_DELIMITER).take_while(is_delimiter).count());
        let (inside, closer) = (rest.strip_prefix('(')?, format!("){delimiter}\""));
        // One that is never closed ends with the file, so that the search for the end is not repeated.
        let (inside, rest) = inside.split_once(&closer).unwrap_or((inside, ""));
        let end = text.len() - rest.len();
        self.restart_at(end);
        let escaped = inside.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
        let closing = if text[..end].ends_with(&closer) { "\"" } else { "" };
        let spelling = format!("{}\"{escaped}{closing}", text[span.range()].trim_end_matches('R'));
        Some(Lexeme::written(Spelling::new(&spelling), Span { end: end as u32, ..span }, lead))
    }

    fn restart_at(&mut self, offset: usize) {
        self.lexer = Lexer::new(&self.text.as_bytes()[offset..], offset as u32, Options::new());
        self.restart = Some(offset);
    }

    fn split_colons(&mut self, token: PpToken, lead: Lead) -> Lexeme {
        let (span, colon) = (self.span(token), Spelling::new(":"));
        self.colon = Some(Lexeme::written(colon, Span { start: span.end - 1, ..span }, Lead::Nothing));
        Lexeme::written(colon, Span { end: span.start + 1, ..span }, lead)
    }

    fn lead(&mut self, token: PpToken) -> Lead {
        if !token.flags.has(TokenFlags::START_OF_LINE) {
            return if token.flags.has(TokenFlags::LEADING_SPACE) { Lead::Space } else { Lead::Nothing };
        }
        let before = self.text.get(..token.span.lo as usize).unwrap_or("");
        if before.is_empty() || before.ends_with('\n') {
            return Lead::Margin;
        }
        // A lexer that started afresh takes that for a line's start.
        let since_restart = self.restart.take().and_then(|restart| before.get(restart..));
        if since_restart.is_some_and(|between| !between.contains('\n')) { Lead::Space } else { Lead::Indent }
    }

    /// A splice just before a token is no part of it.
    fn span(&self, token: PpToken) -> Span {
        let mut start = token.span.lo;
        while self
            .text
            .as_bytes()
            .get(start as usize..token.span.hi as usize)
            .is_some_and(|rest| rest.starts_with(b"\\\n"))
        {
            start += 2;
        }
        Span { file: self.file, start, end: token.span.hi }
    }

    fn unclosed_comment(&self) -> Option<Guess> {
        let start = self.lexer.diagnostics().iter().find(|fault| fault.message == "unterminated comment")?.span.lo;
        let message = "this comment is never closed, so it hides the rest of the file".to_owned();
        Some(Guess { place: Span { file: self.file, start, end: start + 2 }, message })
    }
}

fn is_wide_blank(character: char) -> bool {
    !character.is_ascii() && character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

fn without_splices(text: &str) -> String {
    let lines = text.split_inclusive('\n');
    lines
        .map(|line| if line.ends_with('\n') { line.trim_end().strip_suffix('\\').unwrap_or(line) } else { line })
        .collect()
}
