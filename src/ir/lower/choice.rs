//! Expressions that stand for one of several others: `_Generic` and `__builtin_choose_expr`. Qualifiers and some
//! integer types are not told apart, so every arm that may be the one is kept.

use lang_c::ast::{self, Expression};
use lang_c::span::Node;

use super::lvalue::Operand;
use super::{Lowering, Value};
use crate::ir::*;

/// What the user of an expression needs of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Value,
    /// It is assigned to, or has its address or a member taken.
    Place,
}

impl Lowering<'_> {
    pub(super) fn generic_selection(&mut self, selection: &ast::GenericSelection, wanted: Wanted) -> Operand {
        let ty = self.measuring(|this| this.expression_type(&selection.expression));
        let ty = self.decayed(ty);
        let (mut candidates, mut default) = (Vec::new(), None);
        for association in &selection.associations {
            match &association.node {
                ast::GenericAssociation::Default(expression) => default = Some(&**expression),
                ast::GenericAssociation::Type(typed) => {
                    let own = self.unevaluated(|this| this.type_name(&typed.node.type_name));
                    if self.may_be_compatible(own, ty) {
                        candidates.push(&*typed.node.expression);
                    }
                }
            }
        }
        // A wider float may be a complex number of narrower ones.
        let is_certain = matches!(self.ty(ty).kind(), Type::Record(_) | Type::Float { bits: 32 });
        if candidates.is_empty() || !is_certain {
            candidates.extend(default);
        }
        self.alternatives(&candidates, wanted)
    }

    /// `None` if `call` is no `__builtin_choose_expr`.
    pub(super) fn chosen(&mut self, call: &ast::CallExpression, wanted: Wanted) -> Option<Operand> {
        let (Expression::Identifier(name), [condition, first, second]) = (&call.callee.node, &call.arguments[..])
        else {
            return None;
        };
        (name.node.name == "__builtin_choose_expr").then(|| match self.evaluate(condition) {
            Some(0) => self.alternatives(&[second], wanted),
            Some(_) => self.alternatives(&[first], wanted),
            None => self.alternatives(&[first, second], wanted),
        })
    }

    fn may_be_compatible(&self, left: TypeId, right: TypeId) -> bool {
        match (self.ty(left).kind(), self.ty(right).kind()) {
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::Function { .. }, Type::Function { .. }) => true,
            // An enum may be unsigned, and so may a plain `char`.
            (Type::Integer { bits: left, .. }, Type::Integer { bits: right, .. }) => left == right,
            (&Type::Pointer(left), &Type::Pointer(right))
            | (&Type::Array { element: left, .. }, &Type::Array { element: right, .. }) => {
                self.may_be_compatible(left, right)
            }
            _ => left == right,
        }
    }

    /// One of `arms`, when nothing that runs decides which.
    fn alternatives(&mut self, arms: &[&Node<Expression>], wanted: Wanted) -> Operand {
        match arms {
            [] => return Operand::Value(Value::constant(TypeId::UNKNOWN, None)),
            [only] => return self.operand_for(only, wanted),
            _ => {}
        }
        let blocks: Vec<BlockId> = arms.iter().map(|_| self.body.code.new_block()).collect();
        let join = self.body.code.new_block();
        self.body.code.branch([], &blocks);
        let mut values = Vec::new();
        for (&arm, block) in arms.iter().zip(blocks) {
            self.body.code.start(block);
            let operand = self.operand_for(arm, wanted);
            values.push(match wanted {
                Wanted::Value => self.rvalue(operand),
                Wanted::Place => {
                    let place = self.in_memory(operand);
                    self.address_of(place)
                }
            });
            self.body.code.leave_for(join);
        }
        self.body.code.start(join);
        let ty = if values.iter().all(|value| value.ty == values[0].ty) { values[0].ty } else { TypeId::UNKNOWN };
        let node = self.body.code.compute(Carry::Same, ty, values.iter().filter_map(|value| value.node));
        let joined = Operand::Value(Value::computed(ty, node));
        match wanted {
            Wanted::Value => joined,
            Wanted::Place => Operand::Lvalue(self.dereference(joined)),
        }
    }
}
