//! How much one unit may ask for. Past a limit a declaration or the rest of a file is skipped, with a note.
//! `docs/reading-c.md` lists the same numbers.

/// The stack that a thread needs to parse, lower or drop the deepest tree that these limits let through.
pub(crate) const STACK_SIZE: usize = 256 << 20;

/// Brackets of any kind inside one another.
pub(super) const NESTING: usize = 1_000;
/// Levels of a tree: each arm of an `else if` chain is one, and so is each operator of an expression.
pub(super) const TREE_DEPTH: usize = 10_000;
/// Types and array lengths inside one another, as in `sizeof(char[..])`.
pub(super) const TYPE_NESTING: usize = 12;
pub(super) const DECLARATION_TOKENS: usize = 2_000_000;
/// Expressions with syntax errors in one declaration, which is parsed again for each.
pub(super) const UNREADABLE_EXPRESSIONS: usize = 100;
/// Tokens of a unit after preprocessing.
pub(super) const UNIT_TOKENS: usize = 10_000_000;

/// Tokens that are copied on behalf of one use of a macro, and of all uses in a unit.
pub(super) const EXPANSION_WORK: usize = 4_000_000;
pub(super) const UNIT_WORK: usize = 100_000_000;
/// Macro calls in the arguments of macro calls, and operators inside one another in an `#if`.
pub(super) const MACRO_NESTING: usize = 256;
/// The length of a token that `#` or `##` makes.
pub(super) const MADE_TOKEN_BYTES: usize = 1 << 16;
/// Different questions such as `__has_builtin(..)` in a unit, each of which may start the compiler.
pub(super) const FEATURES: usize = 1_000;

pub(super) const INCLUDE_DEPTH: usize = 200;
/// After this many `#include`s in a unit, no file is read a second time.
pub(super) const INCLUSIONS: usize = 50_000;
