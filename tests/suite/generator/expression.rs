//! The expressions of random programs. None has a side effect.

use super::statement::Writer;

/// What outlives every pointer.
const LASTING: [&str; 8] = ["g", "h", "k", "gs.a", "gs.b", "cells[1]", "node->a", "node->b"];
const LOCAL: [&str; 6] = ["x", "y", "z", "s.a", "s.b", "n"];
const INDIRECT: [&str; 8] = ["*p", "*q", "*gp", "sp->a", "sp->b", "*s.link", "*sp->link", "*node->link"];

impl Writer {
    pub(super) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// An unsigned value that can be written. Few names are common, so that statements depend on each other.
    pub(super) fn place(&mut self) -> String {
        match self.random.u8(..20) {
            0..7 => self.pick(&["x", "y", "z", "g"]).into(),
            7..10 => self.pick(&LOCAL).into(),
            10..13 => self.pick(&LASTING).into(),
            13..17 => self.pick(&INDIRECT).into(),
            17 => format!("cells[«{}» % 4]", self.pick(&LOCAL)),
            18 => self.pick(&["word.whole", "*(cells + 2)", "((unsigned *)sp)[1]"]).into(),
            _ => self.pick(&["calls", "t"]).into(),
        }
    }

    pub(super) fn value(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 10 } else { 20 }) {
            0..2 => format!("{}u", self.random.u8(..10)),
            2 if self.random.bool() => format!("(unsigned)word.bytes[{}]", self.random.u8(..2)),
            2..11 => self.place(),
            11..18 => {
                let operator = self.pick(&["+", "+", "-", "*", "^", "|"]);
                format!("({} {operator} {})", self.value(depth - 1), self.value(depth - 1))
            }
            _ => format!("({} ? {} : {})", self.condition(0), self.value(depth - 1), self.value(depth - 1)),
        }
    }

    pub(super) fn condition(&mut self, depth: u32) -> String {
        match self.random.u8(..if depth == 0 { 8 } else { 10 }) {
            0..4 => format!("‹{} % {} == 0›", self.value(0), self.random.u8(2..4)),
            4..8 => format!("‹{} {} {}›", self.value(0), self.pick(&["<", ">="]), self.value(0)),
            _ => format!("{} {} {}", self.condition(0), self.pick(&["&&", "||"]), self.condition(0)),
        }
    }

    /// An address that may be kept anywhere.
    pub(super) fn lasting_address(&mut self) -> String {
        match self.random.u8(..8) {
            0 => self.pick(&["gp", "s.link", "sp->link"]).into(),
            1 => format!("({} ? &{} : &{})", self.condition(0), self.pick(&LASTING), self.pick(&LASTING)),
            _ => format!("&{}", self.pick(&LASTING)),
        }
    }

    /// An address that may be kept in a local or passed down.
    pub(super) fn address(&mut self) -> String {
        match self.random.u8(..8) {
            0..2 => self.lasting_address(),
            2..4 => self.pick(&["p", "q", "&sp->b"]).into(),
            _ => format!("&{}", self.pick(&LOCAL)),
        }
    }

    pub(super) fn pair_address(&mut self) -> &'static str {
        self.pick(&["&s", "&gs", "sp", "node"])
    }
}
