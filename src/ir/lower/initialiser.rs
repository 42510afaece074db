//! Initialisers: a write of the whole variable, then one for each item that is worth telling apart.
//!
//! The elements of an array are one cell. So in a table the constants of one member, a *column*, share a write:
//!
//! ```c
//! struct monster monsters[] = {   // the whole, which stands for all that is left out
//!     { 100, 8 },                 // one write of `health` has 100 and 20, and one of `speed` has 8 and 12
//!     { 20, 12 },
//! };
//! ```

use lang_c::ast::{self, Designator, Expression, Initializer, InitializerListItem};
use lang_c::span::Node;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Lowering;
use super::constant::string_length;
use super::lvalue::{Lvalue, Operand};
use super::tokens::PendingMention;
use crate::ir::types::Length;
use crate::ir::*;

/// An aggregate that is being filled, and which of its parts is next.
struct Level {
    whole: Lvalue,
    /// `None` after a designator whose value is not known.
    next: Option<u64>,
}

type Writes = SmallVec<[NodeId; 2]>;

/// The write of each column, by its place in the variable.
type ColumnWrites = FxHashMap<(SmallVec<[PathStep; 1]>, Extent), Writes>;

/// The writes of the first and the last item of a list.
#[derive(Default)]
struct Ends {
    first: Writes,
    last: Writes,
}

impl Lowering<'_> {
    /// `ty` with what only its initialiser can say.
    pub(super) fn completed_by(&mut self, ty: TypeId, is_inferred: bool, initialiser: &Node<Initializer>) -> TypeId {
        match (&initialiser.node, self.ty(ty).kind()) {
            (Initializer::List(items), _) => self.completed_by_list(ty, items),
            (Initializer::Expression(expression), _) if is_inferred => {
                let ty = self.expression_type(expression);
                self.decayed(ty)
            }
            (Initializer::Expression(expression), &Type::Array { element, length: Length::Unknown }) => {
                let Expression::StringLiteral(parts) = &expression.node else { return ty };
                self.types.add(Type::Array {
                    element,
                    length: string_length(&parts.node).map_or(Length::Unknown, Length::Known),
                })
            }
            _ => ty,
        }
    }

    /// Only a plain list gives an array its length; otherwise it stays unknown, which is safe.
    pub(super) fn completed_by_list(&mut self, ty: TypeId, items: &[Node<InitializerListItem>]) -> TypeId {
        let &Type::Array { element, length: Length::Unknown } = self.ty(ty).kind() else { return ty };
        let is_one_element = |item: &Node<InitializerListItem>| match &item.node.initializer.node {
            _ if !item.node.designation.is_empty() => false,
            Initializer::List(_) => true,
            Initializer::Expression(value) if matches!(value.node, Expression::StringLiteral(_)) => {
                self.ty(element).pointee().is_some()
            }
            Initializer::Expression(_) => !self.is_aggregate(element),
        };
        if !items.iter().all(is_one_element) {
            return ty;
        }
        self.types.add(Type::Array { element, length: Length::Known(items.len() as u64) })
    }

    /// Without an initialiser it is zeroed, as static storage is.
    pub(super) fn initialise(&mut self, variable: &Lvalue, initialiser: Option<&Node<Initializer>>) {
        let mut variable = variable.clone();
        let declarator = variable.tokens.clone();
        variable.tokens.end = initialiser.map_or(declarator.end, |initialiser| self.tokens.range(initialiser.span).end);
        match initialiser.map(|initialiser| &initialiser.node) {
            Some(Initializer::List(items)) => self.initialise_from_list(&variable, items),
            Some(Initializer::Expression(expression)) => {
                let source = self.operand(expression);
                let writes = self.write_item(&variable, source);
                self.show(&variable, &writes);
            }
            None => self.initialise_from_list(&variable, &[]),
        }
    }

    pub(super) fn initialise_from_list(&mut self, variable: &Lvalue, items: &[Node<InitializerListItem>]) {
        let first = self.body.code.next_node();
        let zeroing = self.store(variable, None);
        let end = variable.tokens.end;
        let last = self.fill(variable, items, end, &mut ColumnWrites::default()).last;
        if !last.is_empty() && self.ty(variable.ty).element().is_some() {
            self.claim_tokens(&last, end - 1..end);
        }
        // A criterion on the name means all that is written.
        let function = &self.body.code.function;
        let is_own_write = |&node: &NodeId| matches!(function.nodes[node].op, Op::Write(place) if function.places[place].base == variable.place.base);
        let writes: Vec<NodeId> =
            crate::base::id_range(&(first..self.body.code.next_node())).filter(is_own_write).collect();
        for &pending in &variable.mentions {
            writes.iter().for_each(|&write| self.mention(pending, write));
        }
        self.claim_tokens(&[zeroing], variable.tokens.clone());
    }

    /// `end` is the token after the closing brace.
    fn fill(
        &mut self,
        whole: &Lvalue,
        items: &[Node<InitializerListItem>],
        end: usize,
        columns: &mut ColumnWrites,
    ) -> Ends {
        let (first, mut ends) = (self.body.code.next_node(), Ends::default());
        let mut levels = vec![Level { whole: whole.clone(), next: Some(0) }];
        for (index, item) in items.iter().enumerate() {
            let second = self.body.code.next_node();
            self.designate(&mut levels, &item.node.designation);
            // An item has its comma and a row its braces, or the write of the whole would show on every line.
            let own = self.tokens.range(item.span);
            let after_comma = own.end + usize::from(own.end + 1 < end);
            let of_item = match &item.node.initializer.node {
                Initializer::List(inner) => {
                    let part = self.next_part(&mut levels);
                    let of_row = self.fill(&part, inner, own.end, columns);
                    if let Some(head) = inner.first().filter(|_| is_in_table(&part.place) && !of_row.first.is_empty()) {
                        self.claim_tokens(&of_row.first, own.start..self.tokens.first(head.span));
                    }
                    if is_in_table(&part.place) && !of_row.last.is_empty() {
                        self.claim_tokens(&of_row.last, own.end - 1..after_comma);
                    }
                    of_row
                }
                Initializer::Expression(expression) => {
                    let writes = self.fill_item(&mut levels, expression, item, columns);
                    if !writes.is_empty() {
                        self.claim_tokens(&writes, own.start..after_comma);
                    }
                    Ends { first: writes.clone(), last: writes }
                }
            };
            ends = Ends { first: if index == 0 { of_item.first } else { ends.first }, last: of_item.last };
            if second != self.body.code.next_node() && items.len() <= 64 {
                self.unsequenced(first, second);
            }
        }
        ends
    }

    /// Returns its writes. A constant in a plain array needs none, since the write of the whole is to the same cell.
    fn fill_item(
        &mut self,
        levels: &mut Vec<Level>,
        expression: &Node<Expression>,
        item: &Node<InitializerListItem>,
        columns: &mut ColumnWrites,
    ) -> Writes {
        let source = self.operand(expression);
        let is_string = matches!(expression.node, Expression::StringLiteral(_));
        let takes_string = |this: &Self, ty| is_string && this.ty(ty).element().is_some_and(Ty::is_integer);
        let mut part = match &levels[..] {
            // As in `char name[] = {"x"}`.
            [only] if takes_string(self, only.whole.ty) => only.whole.clone(),
            _ => self.next_part(levels),
        };
        // Braces may be left out.
        while self.is_aggregate(part.ty) && part.ty != source.ty() && !takes_string(self, part.ty) {
            let has_no_size = self.ty(part.ty).size() == 0;
            if source.ty() == TypeId::UNKNOWN || has_no_size {
                // It may fill the whole part, its first scalar or none of it, so where later items go is not known.
                levels.iter_mut().for_each(|level| level.next = None);
                part = self.part_of_unknown(if has_no_size { levels[0].whole.clone() } else { part });
                break;
            }
            levels.push(Level { whole: part, next: Some(0) });
            part = self.next_part(levels);
        }
        let is_constant = is_string
            || matches!(source, Operand::Value(value) if value.node.is_none() && self.ty(value.ty).pointee().is_none());
        let column = (is_constant && is_in_table(&part.place)).then(|| (part.place.steps.clone(), part.place.extent));
        if let Some(column @ (steps, _)) = &column {
            if !steps.iter().any(|step| matches!(step, PathStep::Member { .. })) {
                return Writes::new();
            }
            if let Some(writes) = columns.get(column) {
                return writes.clone();
            }
        }
        let writes = Writes::from(self.write_item(&part, source));
        columns.extend(column.map(|column| (column, writes.clone())));
        for member in part.mentions.iter().filter(|it| matches!(it.referent, Referent::Member(_))) {
            writes.iter().for_each(|&write| self.mention_unspelled(self.pending(item.span, member.referent), write));
        }
        writes
    }

    fn write_item(&mut self, part: &Lvalue, source: Operand) -> Vec<NodeId> {
        match source {
            Operand::Lvalue(text) if text.place.base == Base::Literal && self.ty(part.ty).element().is_some() => {
                vec![self.store(part, None)]
            }
            source => self.assign(part, source),
        }
    }

    fn designate(&mut self, levels: &mut Vec<Level>, designators: &[Node<Designator>]) {
        for (depth, designator) in designators.iter().enumerate() {
            if depth == 0 {
                levels.truncate(1);
            } else {
                self.enter_next_part(levels);
            }
            let index = match &designator.node {
                Designator::Index(index) => self.evaluate(index),
                Designator::Range(range) => self.evaluate(&range.node.to),
                Designator::Member(name) => self.designate_member(levels, name),
            };
            if let Some(level) = levels.last_mut() {
                level.next = index.and_then(|index| u64::try_from(index).ok());
            }
        }
    }

    /// Enters the anonymous members that hold `name`, and returns its index in the last.
    fn designate_member(&mut self, levels: &mut Vec<Level>, name: &Node<ast::Identifier>) -> Option<i128> {
        let whole = &levels.last()?.whole;
        // A table's constants have no writes of their own.
        let usage = if is_in_table(&whole.place) { Usage::Plain } else { Usage::Accessed };
        self.note_use(name.span, self.member_named(whole.ty, name), usage);
        let mut path = self.path_to(levels.last()?.whole.ty, name)?;
        let own = path.pop()?;
        for index in path {
            levels.last_mut()?.next = Some(index as u64);
            self.enter_next_part(levels);
        }
        Some(own as i128)
    }

    fn enter_next_part(&self, levels: &mut Vec<Level>) {
        let whole = self.next_part(levels);
        levels.push(Level { whole, next: Some(0) });
    }

    /// Moves on by one part, leaving inner aggregates that are full. Where that part is not known, all the
    /// variable stands for it.
    fn next_part(&self, levels: &mut Vec<Level>) -> Lvalue {
        loop {
            let is_outermost = levels.len() == 1;
            let Some(level) = levels.last_mut() else { unreachable!("the outermost level is never left") };
            let ty = self.ty(level.whole.ty);
            match (ty.kind(), level.next) {
                (Type::Array { length: Length::Known(length), .. }, Some(next)) if next >= *length && !is_outermost => {
                }
                (Type::Array { .. }, next) if is_outermost || next.is_some() => {
                    level.next = next.map(|next| next.saturating_add(1));
                    return self.element_of(level.whole.clone());
                }
                (Type::Record(_), Some(next)) => {
                    let members = ty.members().unwrap_or_default().iter().enumerate().skip(next as usize);
                    let mut filled = members.filter(|(_, member)| member.name.is_some() || member.width.is_none());
                    if let Some((index, member)) = filled.next() {
                        let is_union = ty.record().is_some_and(|record| record.is_union);
                        level.next = Some(if is_union { u64::from(u32::MAX) } else { index as u64 + 1 });
                        let mut part = self.select(level.whole.clone(), index);
                        let referent = Referent::Member(member.declared_at);
                        part.mentions.push(PendingMention { token: usize::MAX, path_start: 0, referent });
                        return part;
                    }
                }
                (Type::Integer { .. } | Type::Float { .. } | Type::Pointer(_), Some(0)) if is_outermost => {
                    // A scalar in braces, or the lanes of a vector.
                    let scalar = ty.id;
                    let mut part = self.part_of_unknown(level.whole.clone());
                    part.ty = scalar;
                    return part;
                }
                _ => return self.part_of_unknown(levels[0].whole.clone()),
            }
            if is_outermost {
                return self.part_of_unknown(levels[0].whole.clone());
            }
            levels.pop();
        }
    }

    fn is_aggregate(&self, ty: TypeId) -> bool {
        matches!(self.ty(ty).kind(), Type::Array { .. } | Type::Record(_))
    }
}

/// Whether it lies in an array of several elements, so that no write there hides another.
fn is_in_table(place: &Place) -> bool {
    place.steps.iter().any(|step| matches!(step, PathStep::Element { array, element, .. } if array != element))
}
