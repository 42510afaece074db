//! Stand-ins for what could not be parsed, so that no dependence is lost with it.

use super::scope::{Binding, Name};
use super::{Lowering, Value};
use crate::base::id_range;
use crate::ir::*;
use crate::syntax::{Skipped, Spelling};

impl Lowering<'_> {
    /// Each hands all that it names to code without a body.
    pub(super) fn skipped_declarations(&mut self, all: &[Skipped]) {
        for skipped in all.iter().filter(|skipped| !skipped.mentions.is_empty()) {
            let ty = self.types.add(Type::Function { result: TypeId::UNKNOWN, parameters: Vec::new() });
            let symbol = skipped.function.as_ref().map(|name| self.linked_symbol(Spelling::new(name), ty));
            let Some(symbol) = symbol.filter(|&symbol| !self.symbols[symbol].is_defined) else {
                self.stand_in(skipped, "a declaration could not be parsed".to_owned());
                continue;
            };
            self.define_function(symbol, |this| {
                this.body.code.function.result = TypeId::UNKNOWN;
                this.take_variable_arguments();
                let result = this.stand_in(skipped, format!("{}() could not be parsed", this.symbols[symbol].name));
                this.body.code.node(Op::Return, TypeId::UNKNOWN, result.map(Input::value));
            });
        }
    }

    fn stand_in(&mut self, skipped: &Skipped, why: String) -> Option<NodeId> {
        let first = self.body.code.next_node();
        let mut values = Vec::from_iter(self.body.rest.map(|rest| Value::computed(TypeId::UNKNOWN, rest)));
        for name in skipped.mentions.iter().filter(|&name| Some(name) != skipped.function.as_ref()) {
            let name = Spelling::new(name);
            let symbol = match self.scopes.find(Name::Ordinary(name)) {
                Some(Binding::Symbol(symbol)) => symbol,
                Some(_) => continue,
                // Another file may define what nothing here declares.
                None => self.linked_symbol(name, TypeId::UNKNOWN),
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
