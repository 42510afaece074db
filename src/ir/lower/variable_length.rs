//! Arrays whose length is computed, and what depends on that length: sizes, steps and the places of later members.

use lang_c::ast::Expression;
use lang_c::span::Node;
use smallvec::SmallVec;

use super::Lowering;
use crate::ir::types::Length;
use crate::ir::{NodeId, Ty, Type, TypeId};

impl Lowering<'_> {
    /// The nodes that the size of `ty` is computed from.
    pub(super) fn variable_lengths(&self, ty: TypeId) -> SmallVec<[NodeId; 2]> {
        let levels = std::iter::successors(Some(self.ty(ty)), |ty| ty.element());
        let lengths = levels.flat_map(|ty| self.own_lengths(ty)).copied();
        lengths.filter(|&node| self.is_evaluated && node < self.body.code.next_node()).collect()
    }

    /// Whether `ty` has a variable length, behind pointers too.
    pub(super) fn is_variably_modified(&self, ty: TypeId) -> bool {
        let mut levels = std::iter::successors(Some(self.ty(ty)), |ty| ty.element().or(ty.pointee()));
        levels.any(|ty| !self.own_lengths(ty).is_empty())
    }

    /// The type of the operand of `sizeof` or `typeof`, which is evaluated if that has a variable length.
    pub(super) fn measured_type(&mut self, operand: &Node<Expression>) -> TypeId {
        let ty = self.measuring(|this| this.expression_type(operand));
        if self.is_evaluated && self.is_variably_modified(ty) { self.operand(operand).ty() } else { ty }
    }

    fn own_lengths<'t>(&'t self, ty: Ty<'t>) -> &'t [NodeId] {
        match ty.kind() {
            Type::Array { length: Length::Variable(node), .. } => std::slice::from_ref(node),
            Type::Record(_) => self.record_lengths.get(&ty.id).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }
}
