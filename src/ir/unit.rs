//! A lowered translation unit.

use std::sync::Arc;

use super::{Bits, Declarator, Function, Names, TypeId, Types};
use crate::base::{IdVec, define_id};
use crate::source::{FileId, Span};
use crate::syntax::{Blindness, Findings};

define_id!(SymbolId);

/// It borrows nothing and knows no other unit, so it is kept from build to build.
pub(crate) struct Unit {
    pub(crate) file: FileId,
    pub(crate) findings: Arc<Findings>,
    pub(crate) types: Types,
    pub(crate) symbols: IdVec<SymbolId, Symbol>,
    pub(crate) functions: Vec<(SymbolId, Arc<Function>)>,
    /// Gives the variables of static storage their first values.
    pub(crate) initialiser: Arc<Function>,
    /// Pairs of structs or unions, a pointer to one of which is cast to a pointer to the other.
    pub(crate) puns: Vec<(TypeId, TypeId)>,
    /// The types of functions whose pointers are converted, each with the type that they get.
    pub(crate) disguised: Vec<(TypeId, TypeId)>,
    /// It writes a register at an address that it gives as a number.
    pub(crate) uses_devices: bool,
    /// The names that it needs from others, each with the number of arguments in a call of it.
    pub(super) externals: Vec<(SymbolId, Option<usize>)>,
    pub(crate) names: Names,
    /// The first place of each kind.
    pub(crate) blind_spots: Vec<(Blindness, Span)>,
}

/// A function, or a variable of static storage.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) ty: TypeId,
    pub(crate) is_internal: bool,
    /// This unit gives it a body or storage.
    pub(crate) is_defined: bool,
    /// The definition's, or else the first declaration's.
    pub(crate) declarator: Option<Declarator>,
    /// Of a static local.
    pub(crate) owner: Option<String>,
    /// A system header declares it.
    pub(crate) is_system: bool,
    pub(crate) is_constant: bool,
    pub(crate) is_weak: bool,
    pub(crate) never_returns: bool,
    pub(crate) is_volatile: bool,
    /// A constructor, a destructor, an interrupt's handler, or a table of such.
    pub(crate) runs_unasked: bool,
    pub(crate) placement: Option<Placement>,
    pub(crate) alias_of: Option<String>,
    /// The name that `asm("name")` gives it.
    pub(crate) label: Option<String>,
    /// A variable that is defined without an initialiser.
    pub(crate) is_tentative: bool,
    /// The file of its first declaration.
    pub(crate) declared_in: Option<FileId>,
}

/// Memory that a variable shares with other names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Placement {
    /// These bits of the machine's addresses.
    At { start: Bits, size: Bits },
    /// Some bits of another variable.
    Within(SymbolId),
}

impl Unit {
    /// What other units can link to.
    pub(crate) fn exports(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        let is_exported = |symbol: &Symbol| !symbol.is_internal && (symbol.is_defined || symbol.alias_of.is_some());
        self.symbols.enumerated().filter(move |(_, symbol)| is_exported(symbol))
    }

    pub(crate) fn main(&self) -> Option<SymbolId> {
        let is_main = |symbol: &Symbol| symbol.link_name() == "main" && self.types.get(symbol.ty).is_function();
        self.exports().find(|(_, symbol)| is_main(symbol)).map(|(id, _)| id)
    }

    /// In nodes.
    pub(crate) fn size(&self) -> usize {
        self.initialiser.nodes.len() + self.functions.iter().map(|(_, body)| body.nodes.len()).sum::<usize>()
    }
}

impl Symbol {
    pub(crate) fn link_name(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.name)
    }
}
