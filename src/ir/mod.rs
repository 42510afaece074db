//! Turns parse trees into linked functions: flow graphs of reads, writes, calls and jumps, each with its tokens.
//! The only layer that knows C's scopes, types and layout, and the last to see parse trees.

mod builder;
mod executables;
mod externals;
mod function;
mod link;
mod lower;
mod names;
mod place;
mod renumbering;
mod same_code;
mod types;
mod unit;

pub(crate) use builder::FunctionBuilder;
pub(crate) use executables::{Executable, ExecutableId, Executables, LinkDoubt, LinkGuess};
pub(crate) use function::*;
pub(crate) use link::{Entity, FunctionId, GlobalId, LinkedFunction, Program, Rivals, UnitId};
#[cfg(test)]
pub(crate) use lower::translate_strings;
pub(crate) use lower::{Caches, translate, translate_whole, unparsed};
pub(crate) use names::*;
pub(crate) use place::{Base, Extent, MemberSpelling, PathStep, Place};
pub(crate) use renumbering::Renumbering;
pub(crate) use same_code::Edits;
pub(crate) use types::{BYTE, Bits, Member, POINTER, Ty, Type, TypeId, Types};
pub(crate) use unit::{Placement, Symbol, SymbolId, Unit};
