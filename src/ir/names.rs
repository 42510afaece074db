//! The names that take part in no node: enumerators, types, and whatever `sizeof` measures.

use super::{SymbolId, TypeId};
use crate::source::Span;

/// Those of the user's files in one unit.
#[derive(Debug, Default)]
pub(crate) struct Names {
    /// Sorted by name. A name has one for each piece of text that it rests on.
    pub(crate) declarations: Vec<NameDeclaration>,
    /// Sorted by place.
    pub(crate) uses: Vec<NameUse>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Denoted {
    /// A struct without a tag is declared at its keyword.
    DeclaredAt(Span),
    Symbol(SymbolId),
    /// A struct that this unit does not define.
    Record(TypeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NameDeclaration {
    pub(crate) name: Span,
    pub(crate) kind: NameKind,
    pub(crate) denoted: Denoted,
    /// Otherwise a macro makes the name, and `name` is a part of its use.
    pub(crate) is_verbatim: bool,
    /// Text that decides its type or its value.
    pub(crate) rests_on: Option<Span>,
    /// The struct whose size depends on this member's.
    pub(crate) holder: Option<Span>,
    /// The text is the initialiser of an array whose length is left open.
    pub(crate) decides_only_length: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NameKind {
    /// With a value of its own, which those after it count on from.
    ValuedEnumerator,
    Enumerator,
    Member,
    Tag,
    Typedef,
    Variable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NameUse {
    pub(crate) place: Span,
    pub(crate) denoted: Denoted,
    pub(crate) usage: Usage,
    /// Otherwise a macro's body holds the name, and `place` is the macro's.
    pub(crate) is_verbatim: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    /// The text there means what it does by this name.
    Plain,
    /// Under `sizeof` or its kin.
    Measured,
    /// Of a member that [`super::Function::unspelled`] has the nodes for.
    Accessed,
}

impl Names {
    /// Those whose name starts in `text`.
    pub(crate) fn declared_in(&self, text: Span) -> &[NameDeclaration] {
        starting_in(&self.declarations, text, |declaration| declaration.name)
    }

    pub(crate) fn used_in(&self, text: Span) -> &[NameUse] {
        starting_in(&self.uses, text, |used| used.place)
    }
}

fn starting_in<T>(sorted: &[T], text: Span, span_of: impl Fn(&T) -> Span) -> &[T] {
    let first_at = |offset| sorted.partition_point(|it| (span_of(it).file, span_of(it).start) < (text.file, offset));
    &sorted[first_at(text.start)..first_at(text.end)]
}
