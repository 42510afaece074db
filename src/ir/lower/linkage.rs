//! What attributes and pragmas tell the linker of a symbol.

use super::Lowering;
use crate::ir::*;
use crate::syntax::{Attribute, Spelling, written_name};

impl Lowering<'_> {
    pub(super) fn apply_to_symbol(&mut self, id: SymbolId, attribute: &Attribute) {
        let symbol = &mut self.symbols[id];
        match attribute {
            Attribute::NoReturn => symbol.never_returns = true,
            Attribute::Weak => symbol.is_weak = true,
            Attribute::Constructor | Attribute::Destructor => symbol.runs_unasked = true,
            Attribute::Interrupt => symbol.runs_unasked |= self.types.get(symbol.ty).is_function(),
            // A C library renames its functions to pick among their versions, and models know only the plain names.
            Attribute::Label(label) if !symbol.is_system => symbol.label = Some(written_name(label).into_owned()),
            Attribute::Alias(target) => {
                symbol.alias_of = Some(written_name(target).into_owned());
                self.declare_target(target, id);
            }
            Attribute::Resolver(resolver) => self.resolved.push((id, Spelling::new(resolver))),
            _ => {}
        }
    }

    /// Once all declarations are known. `pragmas` are attributes by the name that they are for.
    pub(super) fn finish_linkage(&mut self, pragmas: &[(String, Attribute)]) {
        for (name, attribute) in pragmas {
            let symbol = self.linked_symbol(Spelling::new(name), TypeId::UNKNOWN);
            self.apply_to_symbol(symbol, attribute);
        }
        for (symbol, resolver) in std::mem::take(&mut self.resolved) {
            if !self.symbols[symbol].is_defined {
                let resolver = self.linked_symbol(resolver, TypeId::UNKNOWN);
                self.define_function(symbol, |this| this.call_what_is_resolved(symbol, resolver));
            }
        }
    }

    /// The target of a weak reference need not be declared.
    fn declare_target(&mut self, target: &str, alias: SymbolId) {
        self.linked_symbol(Spelling::new(target), self.symbols[alias].ty);
    }

    /// The body of an `ifunc`: `return resolver()(arguments);`.
    fn call_what_is_resolved(&mut self, symbol: SymbolId, resolver: SymbolId) {
        let (types, result) = match self.ty(self.symbols[symbol].ty).kind() {
            Type::Function { parameters, result } => (parameters.clone(), *result),
            _ => (Vec::new(), TypeId::UNKNOWN),
        };
        let mut parameters: Vec<NodeId> = types.into_iter().map(|ty| self.body.code.parameter(ty)).collect();
        self.take_variable_arguments();
        parameters.extend(self.body.rest);
        let code = &mut self.body.code;
        let call = code.call(Callee::Symbol(resolver), Vec::new(), TypeId::VOID_POINTER, Manner::Plain);
        if let Some(callee) = code.function.calls[call].result {
            code.forward(callee, &parameters, result);
        }
    }
}
