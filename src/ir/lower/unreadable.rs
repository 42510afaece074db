//! Stand-ins for what could not be parsed, so that no dependence is lost with it.

use super::scope::{Binding, Name};
use super::{Lowering, Value};
use crate::base::id_range;
use crate::ir::*;
use crate::source::Span;
use crate::syntax::Skipped;

impl<'a> Lowering<'a> {
    /// Each hands all that it names to code without a body.
    pub(super) fn skipped_declarations(&mut self) {
        for skipped in &self.findings.skipped {
            let Some(name) = &skipped.function else {
                self.stand_in(skipped, "a declaration could not be parsed".to_owned());
                continue;
            };
            let ty = self.types.add(Type::Function { result: TypeId::UNKNOWN, parameters: Vec::new() });
            let symbol = self.linked_symbol(name, ty);
            if !self.symbols[symbol].is_defined {
                self.define_function(symbol, |this| {
                    this.body.code.function.result = TypeId::UNKNOWN;
                    this.take_variable_arguments();
                    let result = this.stand_in(skipped, format!("{name}() could not be parsed"));
                    this.body.code.node(Op::Return, TypeId::UNKNOWN, result.map(Input::value));
                });
            }
        }
    }

    /// A nested function reaches its parent's locals by name. Since they may be declared after this point, they
    /// are handed over as they come.
    pub(super) fn skipped_nested_functions(&mut self, parent: Option<Span>) {
        let is_inside = |skipped: &&Skipped| {
            parent.is_some_and(|parent| parent.contains(skipped.extent.file, skipped.extent.start))
        };
        self.body.nested = self.findings.skipped.iter().filter(is_inside).collect();
        for local in self.body.code.function.locals.ids() {
            self.share_with_nested_functions(local);
        }
    }

    pub(super) fn share_with_nested_functions(&mut self, local: LocalId) {
        let Local { name, ty, .. } = &self.body.code.function.locals[local];
        if self.body.nested.iter().any(|nested| nested.mentions.contains(name)) {
            let address = self.address_of(self.lvalue_at(Base::Local(local), *ty));
            self.opaque_call("a nested function could not be parsed".to_owned(), &[address]);
        }
    }

    fn stand_in(&mut self, skipped: &'a Skipped, why: String) -> Option<NodeId> {
        let first = self.body.code.next_node();
        let mut values: Vec<Value> =
            self.body.rest.map(|rest| Value::computed(TypeId::UNKNOWN, rest)).into_iter().collect();
        for name in skipped.mentions.iter().filter(|&name| Some(name) != skipped.function.as_ref()) {
            let symbol = match self.scopes.find(Name::Ordinary(name)) {
                Some(Binding::Symbol(symbol)) => symbol,
                _ => match self.symbols_by_name.get(name.as_str()) {
                    Some(&symbol) => symbol,
                    None => continue,
                },
            };
            let lvalue = self.lvalue_at(Base::Symbol(symbol), self.symbols[symbol].ty);
            values.push(self.address_of(lvalue));
        }
        let result = self.opaque_call(why, &values).result;
        for node in id_range(&(first..self.body.code.next_node())) {
            self.body.code.own(node, skipped.fault);
        }
        result
    }
}
