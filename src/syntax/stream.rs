//! A unit's tokens in one dialect, with its brackets paired.

use std::ops::Range;

use super::Attribute;
use super::lexeme::Lexeme;

pub(super) struct Stream {
    pub(super) tokens: Vec<Lexeme>,
    /// Sorted by the token that followed each.
    attributes: Vec<(usize, Attribute)>,
    packs: Vec<(usize, Option<u32>)>,
    /// The names of the [switches](super::switch) that were taken out, sorted by the token that followed each.
    switches: Vec<(usize, Lexeme)>,
    partners: Vec<u32>,
}

impl Stream {
    pub(super) fn new(
        tokens: Vec<Lexeme>,
        mut attributes: Vec<(usize, Attribute)>,
        packs: Vec<(usize, Option<u32>)>,
        switches: Vec<(usize, Lexeme)>,
    ) -> Self {
        attributes.sort_by_key(|&(position, _)| position);
        Self { partners: partners(&tokens), tokens, attributes, packs, switches }
    }

    /// The bracket that closes the one at `open`.
    pub(super) fn closer(&self, open: usize) -> Option<usize> {
        self.partners.get(open).map(|&close| close as usize).filter(|&close| close > open)
    }

    pub(super) fn attributes(&self, tokens: &Range<usize>) -> &[(usize, Attribute)] {
        placed_within(&self.attributes, tokens)
    }

    pub(super) fn switches(&self, tokens: &Range<usize>) -> &[(usize, Lexeme)] {
        placed_within(&self.switches, tokens)
    }

    /// The alignment that `#pragma pack` imposes on these tokens, or on some of them.
    pub(super) fn pack(&self, tokens: &Range<usize>) -> Option<u32> {
        let first = self.packs.partition_point(|&(position, _)| position <= tokens.start).saturating_sub(1);
        self.packs[first..].iter().take_while(|&&(position, _)| position < tokens.end).find_map(|&(_, pack)| pack)
    }
}

fn placed_within<'a, T>(sorted: &'a [(usize, T)], tokens: &Range<usize>) -> &'a [(usize, T)] {
    let first_at = |index: usize| sorted.partition_point(|&(position, _)| position < index);
    &sorted[first_at(tokens.start)..first_at(tokens.end)]
}

/// For each opening bracket the index of its closer, and else 0. Braces pair first, so that a parenthesis that
/// was left open disturbs nothing outside its block.
pub(super) fn partners(tokens: &[Lexeme]) -> Vec<u32> {
    let mut partners = vec![0; tokens.len()];
    let mut open: Vec<(usize, u8)> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let opener = match token.byte {
            b'(' | b'[' | b'{' => {
                open.push((index, token.byte));
                continue;
            }
            b')' => open.pop_if(|&mut (_, byte)| byte == b'('),
            b']' => open.pop_if(|&mut (_, byte)| byte == b'['),
            b'}' => std::iter::from_fn(|| open.pop()).find(|&(_, byte)| byte == b'{'),
            _ => continue,
        };
        if let Some((opener, _)) = opener {
            partners[opener] = index as u32;
        }
    }
    partners
}
