//! Joins what the preprocessor yields into *sections*: runs of whole declarations, which are read without a look at
//! their neighbours. One that lies in headers is shared by all the units that have the same passages.

use std::sync::{Arc, OnceLock};

use super::cache::Variants;
use super::dialect;
use super::lexeme::Lexeme;
use super::piece::Piece;
use super::stream::Stream;
use crate::base::{Serial, take_exactly};
use crate::project::Machine;
use crate::source::Span;

/// The tokens of one passage. It has some.
pub(super) struct PassageText {
    tokens: Vec<Lexeme>,
    /// How many brackets it opens, less those that it closes.
    opens: isize,
    /// Its last token is a semicolon, or ends what seems to be a function's body.
    ends_declaration: bool,
    /// `None` if no other unit has it.
    serial: Option<Serial>,
    /// Those that start with it.
    sections: Variants<Section>,
}

pub(super) struct Section {
    pub(super) stream: Stream,
    /// As [`super::Seams::prefixes`].
    pub(super) prefixes: Vec<Span>,
    /// Its declarations, as the first unit found them.
    pub(super) pieces: OnceLock<Vec<Piece>>,
    key: Option<Ingredients>,
}

/// All that a shared section is made from.
#[derive(PartialEq)]
struct Ingredients {
    stretches: Vec<Serial>,
    packs: Packs,
    machine: Machine,
}

/// The alignment that `#pragma pack` imposes from a token on.
pub(super) type Packs = Vec<(usize, Option<u32>)>;

/// A section ends where a declaration and a file's text end together.
pub(super) fn sections(stretches: Vec<Arc<PassageText>>, packs: &Packs, machine: Machine) -> Vec<Arc<Section>> {
    let (mut sections, mut joined, mut open, mut start) = (Vec::new(), Vec::new(), 0, 0);
    let mut stretches = stretches.into_iter().peekable();
    while let Some(stretch) = stretches.next() {
        open += stretch.opens;
        let file = stretch.tokens[stretch.len() - 1].origin.file;
        let is_whole = open == 0 && stretch.ends_declaration;
        joined.push(stretch);
        if stretches.peek().is_none_or(|next| is_whole && next.tokens[0].origin.file != file) {
            let end = start + joined.iter().map(|stretch| stretch.len()).sum::<usize>();
            let first = packs.partition_point(|&(position, _)| position <= start).saturating_sub(1);
            let within = packs[first..].iter().take_while(|&&(position, _)| position < end);
            let within = within.map(|&(position, pack)| (position.saturating_sub(start), pack));
            let within = within.skip_while(|(_, pack)| pack.is_none()).collect();
            sections.push(Section::of(std::mem::take(&mut joined), within, machine));
            start = end;
        }
    }
    sections
}

impl PassageText {
    pub(super) fn own(tokens: Vec<Lexeme>) -> Arc<Self> {
        Self::new(tokens, None)
    }

    pub(super) fn shared(mut tokens: Vec<Lexeme>) -> Arc<Self> {
        Self::new(take_exactly(&mut tokens), Some(Serial::new()))
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    #[cfg(test)]
    pub(super) fn tokens(&self) -> &[Lexeme] {
        &self.tokens
    }

    fn new(tokens: Vec<Lexeme>, serial: Option<Serial>) -> Arc<Self> {
        let ends_body = || {
            let mut open = 0;
            let opener = tokens.iter().rposition(|token| {
                open += token.opens();
                open == 0
            });
            opener.is_some_and(|opener| tokens[..opener].last().is_some_and(|before| before.is(")")))
        };
        let ends_declaration = tokens.last().is_some_and(|last| last.is(";") || last.is("}") && ends_body());
        let opens = tokens.iter().map(|token| token.opens()).sum();
        Arc::new(Self { tokens, opens, ends_declaration, serial, sections: Variants::default() })
    }
}

impl Section {
    pub(super) fn is_shared(&self) -> bool {
        self.key.is_some()
    }

    fn of(stretches: Vec<Arc<PassageText>>, packs: Packs, machine: Machine) -> Arc<Self> {
        let serials = stretches.iter().map(|stretch| stretch.serial).collect::<Option<_>>();
        let Some(key) = serials.map(|stretches| Ingredients { stretches, packs: packs.clone(), machine }) else {
            return Self::new(stretches, packs, None);
        };
        let first = stretches[0].clone();
        first.sections.find(|known| known.key.as_ref() == Some(&key)).unwrap_or_else(|| {
            let section = Self::new(stretches, packs, Some(key));
            first.sections.keep(section.clone());
            section
        })
    }

    fn new(stretches: Vec<Arc<PassageText>>, packs: Packs, key: Option<Ingredients>) -> Arc<Self> {
        let (mut tokens, mut prefixes) = (Vec::new(), Vec::new());
        for stretch in stretches {
            match Arc::try_unwrap(stretch) {
                Ok(own) if tokens.is_empty() => tokens = own.tokens,
                Ok(own) => tokens.extend_from_slice(&own.tokens),
                Err(shared) => tokens.extend_from_slice(&shared.tokens),
            }
        }
        let stream = dialect::unify(tokens, packs, &mut prefixes);
        Arc::new(Self { stream, prefixes, pieces: OnceLock::new(), key })
    }
}
