//! One module for each question.

pub(super) mod alias;
pub(super) mod calls;
pub(super) mod chop;
pub(super) mod defs;
pub(super) mod deps;
pub(super) mod dice;
pub(super) mod extract;
pub(super) mod flooded;
pub(super) mod function_graph;
pub(super) mod impact;
pub(super) mod likely;
pub(super) mod reach;
pub(super) mod slice;
pub(super) mod tree;
pub(super) mod why;
