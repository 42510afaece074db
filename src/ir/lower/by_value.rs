//! Small structs that are passed or returned by value. Each gets a [`Split`], so that its members stay apart.

use super::lvalue::{Lvalue, Operand};
use super::{Lowering, Value};
use crate::ir::*;

/// A struct with more members is passed as one value.
const MOST_MEMBERS: usize = 8;

/// The members of a struct's value, each a node.
pub(super) struct Apart {
    ty: TypeId,
    pub(super) members: Vec<NodeId>,
}

impl Lowering<'_> {
    /// Reads a struct, or takes a call's value, member by member.
    pub(super) fn apart(&mut self, operand: &Operand) -> Option<Apart> {
        let ty = operand.ty();
        let members = match *operand {
            Operand::Lvalue(ref whole) => {
                let reads: Vec<NodeId> = self.passed_members(whole)?.iter().map(|member| self.load(member)).collect();
                self.show(whole, &reads);
                reads
            }
            Operand::Value(Value { node, .. }) => {
                let whole = node
                    .filter(|&node| matches!(self.body.code.function.nodes[node].op, Op::Result(_) | Op::Parameter))?;
                let members = self.passed_members(&self.lvalue_at(Base::Literal, ty))?;
                let members = members.iter().map(|member| self.body.code.compute(Carry::Same, member.ty, [whole]));
                let apart = Apart { ty, members: members.collect() };
                self.note_split(whole, &apart);
                return Some(apart);
            }
        };
        Some(Apart { ty, members })
    }

    /// The same members as one value.
    pub(super) fn together(&mut self, apart: &Apart) -> Value {
        Value::computed(apart.ty, self.body.code.compute(Carry::Same, apart.ty, apart.members.iter().copied()))
    }

    /// A node for each member that only passes it on, and can own the tokens of a `return`.
    pub(super) fn passed_on(&mut self, apart: Apart) -> Apart {
        let code = &mut self.body.code;
        let members = apart.members.iter().map(|&node| code.compute(Carry::Same, code.function.nodes[node].ty, [node]));
        Apart { members: members.collect(), ..apart }
    }

    pub(super) fn note_split(&mut self, whole: NodeId, apart: &Apart) {
        let split = Split { whole, layout: self.ty(apart.ty).layout_key(), members: apart.members.clone() };
        self.body.code.function.splits.push(split);
    }

    /// Stores a parameter or a call's value, and returns the writes.
    pub(super) fn store_received(&mut self, target: &Lvalue, value: Value) -> Vec<NodeId> {
        let members = self.passed_members(target).filter(|_| target.ty == value.ty);
        match members.and_then(|members| Some((members, self.apart(&Operand::Value(value))?))) {
            Some((targets, apart)) => {
                targets.iter().zip(apart.members).map(|(member, node)| self.store(member, Some(node))).collect()
            }
            None => vec![self.store(target, value.node)],
        }
    }

    /// `None` for a struct with a union in it: that is a tagged value, whose members go together.
    fn passed_members(&self, whole: &Lvalue) -> Option<Vec<Lvalue>> {
        self.ty(whole.ty).sure_size().and(self.ty(whole.ty).members())?;
        let mut members = Vec::new();
        self.collect_parts(whole.clone(), &mut members)?;
        let is_plain = members.iter().all(|member| self.ty(member.ty).record().is_none());
        (is_plain && (2..=MOST_MEMBERS).contains(&members.len())).then_some(members)
    }
}
