//! From points to the text that shows them.

use rayon::prelude::*;

use super::found::Found;
use super::{Analysis, Mark};
use crate::ir::{Base, Declarator, Entity, NodeId, Op};
use crate::memory::InstanceId;
use crate::source::Span;

/// Whether to add what makes a slice readable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aids {
    Shown,
    Hidden,
}

/// Ordered as the user sees them, and the nearer first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Token {
    /// The file's rank above the start.
    position: u64,
    distance: u32,
    end: u32,
}

/// Below this many, another thread would take longer to wake than to help.
const INSTANCES_WORTH_A_THREAD: usize = 64;

impl Analysis {
    pub(super) fn marks(&self, found: &Found, aids: Aids) -> Vec<Mark> {
        self.joined(&self.tokens(found, aids))
    }

    /// Sorted, and each once.
    pub(super) fn tokens(&self, found: &Found, aids: Aids) -> Vec<Token> {
        let mut instances: Vec<InstanceId> = found.instances().collect();
        instances.sort_by_cached_key(|&instance| {
            found.world.body(instance).source.map(|source| self.index.order(source.extent))
        });
        let each = instances
            .par_iter()
            .with_min_len(INSTANCES_WORTH_A_THREAD)
            .map(|&instance| self.tokens_in(found, instance, aids));
        let (own, elsewhere): (Vec<Vec<Token>>, Vec<Vec<Token>>) = each.unzip();
        // The functions' own tokens are nearly in order, and the stable sort makes use of that.
        let mut elsewhere = elsewhere.concat();
        elsewhere.sort_unstable();
        let mut tokens = own.concat();
        tokens.append(&mut elsewhere);
        tokens.sort();
        tokens.dedup_by_key(|token| token.position);
        tokens
    }

    pub(super) fn marks_at(&self, spans: impl IntoIterator<Item = (Span, u32)>) -> Vec<Mark> {
        let mut tokens = Vec::new();
        self.add_tokens(&mut tokens, spans.into_iter());
        self.joined(&tokens)
    }

    pub(super) fn spans_of(&self, tokens: &[Token]) -> impl Iterator<Item = (Span, u32)> {
        tokens.iter().map(|&Token { position, distance, end }| {
            (Span { file: self.index.files[(position >> 32) as usize], start: position as u32, end }, distance)
        })
    }

    /// Keeps them sorted, and each once at its least distance.
    pub(super) fn add_tokens(&self, tokens: &mut Vec<Token>, spans: impl Iterator<Item = (Span, u32)>) {
        tokens.extend(spans.filter_map(|(span, distance)| self.token(span, distance)));
        tokens.sort();
        tokens.dedup_by_key(|token| token.position);
    }

    /// Neighbours of one distance become one mark, and a token of several lines becomes several.
    pub(super) fn joined(&self, tokens: &[Token]) -> Vec<Mark> {
        let mut marks: Vec<Mark> = Vec::new();
        for group in tokens.chunk_by(|left, right| left.position >> 32 == right.position >> 32) {
            let file = self.index.files[(group[0].position >> 32) as usize];
            let text = self.sources.get(file).map_or(&[][..], |file| file.text().as_bytes());
            let mut done = 0;
            for &Token { position, distance, end } in group {
                let mut start = (position as u32).max(done);
                let Some(own) = text.get(start as usize..end as usize) else { continue };
                for piece in own.split(|&byte| byte == b'\n') {
                    let span = Span { file, start, end: start + piece.len() as u32 };
                    let is_near =
                        |last: &Mark| text[last.span.end as usize..start as usize].iter().all(|&byte| byte == b' ');
                    match marks.last_mut() {
                        _ if piece.is_empty() => {}
                        Some(last) if last.distance == distance && last.span.file == file && is_near(last) => {
                            last.span.end = span.end
                        }
                        _ => marks.push(Mark { span, distance }),
                    }
                    start = span.end + 1;
                }
                done = end;
            }
        }
        marks
    }

    /// Those inside the function, sorted, and those outside it.
    fn tokens_in(&self, found: &Found, instance: InstanceId, aids: Aids) -> (Vec<Token>, Vec<Token>) {
        let (body, unit) = (found.world.body(instance), found.world.memory.instances[instance].unit);
        let (mut own, mut elsewhere, mut nearest) = (Vec::new(), Vec::new(), u32::MAX);
        let mut declared: Vec<(Base, &Declarator, u32)> = Vec::new();
        let add = |tokens: &mut Vec<Token>, spans: &[Span], distance| {
            tokens.extend(spans.iter().filter_map(|&span| self.token(span, distance)))
        };
        for (point, distance) in found.points_in(instance) {
            add(&mut own, body.tokens_of(point.node), distance);
            if aids == Aids::Hidden {
                continue;
            }
            nearest = nearest.min(distance);
            let node = body.nodes[point.node];
            for aid in std::iter::successors(node.aid, |&aid| body.aids[aid].outer) {
                add(&mut own, &body.aids[aid].tokens, distance);
            }
            let Op::Write(place) = node.op else { continue };
            let base = body.places[place].base;
            let declarator = match (base, unit) {
                (Base::Local(local), _) => body.locals[local].declarator.as_ref(),
                (Base::Symbol(symbol), Some(unit))
                    if let Entity::Global(global) = self.program.entity(unit, symbol) =>
                {
                    self.program.global_symbol(global).and_then(|(symbol, _)| symbol.declarator.as_ref())
                }
                _ => None,
            };
            declared.extend(declarator.map(|declarator| (base, declarator, distance)));
        }
        declared.sort_unstable_by_key(|&(_, declarator, distance)| (declarator.name, distance));
        declared.dedup_by_key(|(base, ..)| *base);
        for (base, declarator, distance) in declared {
            add(if matches!(base, Base::Local(_)) { &mut own } else { &mut elsewhere }, &declarator.tokens, distance);
        }
        if aids == Aids::Shown {
            add(&mut own, body.tokens_of(NodeId::ENTRY), nearest);
        }
        own.sort_unstable();
        own.dedup_by_key(|token| token.position);
        (own, elsewhere)
    }

    #[inline]
    fn token(&self, span: Span, distance: u32) -> Option<Token> {
        Some(Token {
            position: u64::from(self.index.rank(span.file)?) << 32 | u64::from(span.start),
            distance,
            end: span.end,
        })
    }
}

/// Takes the tokens of `others` out of `tokens`. Both are sorted.
pub(super) fn subtract(tokens: &mut Vec<Token>, others: &[Token]) {
    let mut others = others.iter().peekable();
    tokens.retain(|token| {
        while others.next_if(|other| other.position < token.position).is_some() {}
        others.peek().is_none_or(|other| other.position != token.position)
    });
}
