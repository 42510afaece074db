//! Functions as they are analysed, and the calls between them.

use std::sync::{Arc, LazyLock};

use super::InstanceId;
use crate::base::IdVec;
use crate::ir::{CallId, Function, FunctionId, NodeId, Program, Types, UnitId};

#[derive(Clone)]
pub(crate) struct Instance {
    pub(crate) body: Arc<Function>,
    /// Whose symbols and types it uses.
    pub(crate) unit: Option<UnitId>,
    pub(crate) origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Start,
    /// What the hardware does with the addresses that it is given.
    Device,
    Function(FunctionId),
    /// A library function's model, made for one call.
    Library {
        site: CallSite,
        returns_twice: bool,
        /// The hidden state that it reads has no order.
        shares: bool,
        /// The argument whose block it ends.
        frees: Option<usize>,
    },
    /// The safe assumption, made for one call. `why` starts the note that says so.
    Opaque {
        site: CallSite,
        why: String,
    },
    Callbacks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct CallSite {
    pub(crate) instance: InstanceId,
    pub(crate) call: CallId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Link {
    pub(crate) site: CallSite,
    pub(crate) callee: InstanceId,
}

impl Instance {
    pub(crate) const START: InstanceId = InstanceId(0);

    pub(super) fn of_function(program: &Program, function: FunctionId) -> Self {
        let linked = &program.functions[function];
        Self { body: linked.body.clone(), unit: Some(linked.unit), origin: Origin::Function(function) }
    }

    pub(crate) fn function(&self) -> Option<FunctionId> {
        match self.origin {
            Origin::Function(function) => Some(function),
            _ => None,
        }
    }

    /// Gives it the body that its function has in another version of the program.
    pub(super) fn move_to(&mut self, program: &Program) {
        if let Some(function) = self.function() {
            self.body = program.functions[function].body.clone();
        }
    }

    /// The call that it was made up for.
    pub(crate) fn site(&self) -> Option<CallSite> {
        match self.origin {
            Origin::Library { site, .. } | Origin::Opaque { site, .. } => Some(site),
            _ => None,
        }
    }

    pub(crate) fn types<'p>(&self, program: &'p Program) -> &'p Types {
        static BUILT_IN: LazyLock<Types> = LazyLock::new(Types::default);
        self.unit.map_or(&BUILT_IN, |unit| &program.units[unit].types)
    }

    /// Of a model that ends a block: the caller, and its argument that points there.
    pub(crate) fn freed_argument(&self, all: &IdVec<InstanceId, Self>) -> Option<(InstanceId, NodeId)> {
        let Origin::Library { site, frees: Some(index), .. } = self.origin else { return None };
        Some((site.instance, all[site.instance].body.calls[site.call].arguments.get(index)?.node))
    }

    pub(crate) fn returns_twice(&self) -> bool {
        matches!(self.origin, Origin::Library { returns_twice: true, .. })
    }

    pub(crate) fn is_initialiser(&self, program: &Program) -> bool {
        self.function().is_some_and(|function| program.functions[function].symbol.is_none())
    }
}
