//! How well a definition suits a declaration.

use crate::ir::{Function, SymbolId, Ty, Type, TypeId, Unit};

/// The best comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fit {
    /// Nothing is known to differ.
    Exact,
    /// The types differ, as sloppy code lets them.
    Loose,
    /// It takes another number of arguments, or is a variable where a function is wanted.
    Wrong,
}

impl Fit {
    /// `arguments` is how many some call passes.
    pub(crate) fn of(user: (&Unit, SymbolId), arguments: Option<usize>, definition: (&Unit, SymbolId)) -> Self {
        let [wanted, given] = [user, definition].map(|(unit, symbol)| unit.types.get(unit.symbols[symbol].ty));
        if wanted.id == TypeId::UNKNOWN || given.id == TypeId::UNKNOWN {
            return Self::Exact;
        }
        let parameters = match (wanted.kind(), given.is_function()) {
            (Type::Function { parameters, .. }, true) => parameters,
            (Type::Function { .. }, false) | (_, true) => return Self::Wrong,
            _ => return if innermost(wanted).key() == innermost(given).key() { Self::Exact } else { Self::Loose },
        };
        let body = definition.0.functions.iter().find(|(symbol, _)| *symbol == definition.1).map(|(_, body)| &**body);
        let count = arguments.or(Some(parameters.len()).filter(|&count| count > 0));
        let takes = |(body, count): (&Function, usize)| match body.is_variadic {
            true => count + 1 >= body.parameters.len(),
            false => count == body.parameters.len(),
        };
        match wanted.signature().zip(given.signature()) {
            _ if !body.zip(count).is_none_or(takes) => Self::Wrong,
            Some((wanted, given)) if wanted != given => Self::Loose,
            _ => Self::Exact,
        }
    }
}

/// A declaration may leave an array's length out.
fn innermost(ty: Ty) -> Ty {
    ty.element().map_or(ty, innermost)
}
