//! Expressions that name memory, and reading, writing and taking the address of them.

use std::ops::Range;

use lang_c::ast::{self, Expression};
use lang_c::span::Node;
use smallvec::{SmallVec, smallvec};

use super::choice::Wanted;
use super::scope::{Binding, Name};
use super::tokens::PendingMention;
use super::{Lowering, Value};
use crate::ir::types::{Length, Member};
use crate::ir::*;
use crate::syntax::marker;

/// A struct with more parts than this is copied as one.
const MOST_PARTS_COPIED_APART: usize = 24;

/// What an expression is before it is used.
pub(super) enum Operand {
    Value(Value),
    Lvalue(Lvalue),
}

#[derive(Clone)]
pub(super) struct Lvalue {
    pub(super) place: Place,
    pub(super) ty: TypeId,
    /// The nodes besides its pointer that decide where it is.
    pub(super) indices: SmallVec<[NodeId; 2]>,
    pub(super) mentions: SmallVec<[PendingMention; 2]>,
    pub(super) tokens: Range<usize>,
    pub(super) is_volatile: bool,
    /// Its address as a number, as in a hand-made `offsetof`.
    address: Option<i128>,
}

impl Lowering<'_> {
    pub(super) fn lvalue_at(&self, base: Base, ty: TypeId) -> Lvalue {
        let is_whole_local = ty == TypeId::UNKNOWN && matches!(base, Base::Local(_));
        let place = Place::new(base, if is_whole_local { Extent::Exactly(POINTER) } else { self.extent_of(ty) });
        let (indices, mentions) = (SmallVec::new(), SmallVec::new());
        Lvalue { place, ty, indices, mentions, tokens: 0..0, is_volatile: false, address: None }
    }

    pub(super) fn identifier(&mut self, identifier: &Node<ast::Identifier>) -> Operand {
        let (name, spelling) = (identifier.node.name.as_str(), self.tokens.spelling(identifier));
        let (base, ty, referent) = match self.scopes.find(Name::Ordinary(spelling)) {
            Some(Binding::Local(_, ty, _)) if self.is_evaluated && self.initialisers.is_none() => {
                self.body.needs_local = true;
                return Operand::Value(Value::constant(ty, None));
            }
            Some(Binding::Local(local, ty, _)) => (Base::Local(local), ty, Referent::Local(local)),
            Some(Binding::Enumerator(value, declared_at)) => {
                self.note_use(identifier.span, declared_at.map(Denoted::DeclaredAt), Usage::Plain);
                return Operand::Value(Value::constant(TypeId::INT, value));
            }
            Some(Binding::Type(ty, _)) => return Operand::Value(Value::constant(ty, None)),
            None if name == marker::UNKNOWN_CONSTANT => return Operand::Value(Value::constant(TypeId::INT, None)),
            None if matches!(name, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") => return self.string(None),
            binding => {
                let symbol = match binding {
                    Some(Binding::Symbol(symbol)) => symbol,
                    _ => {
                        let undeclared = self.linked_symbol(spelling, TypeId::UNKNOWN);
                        self.place_undeclared_bits(name, undeclared);
                        undeclared
                    }
                };
                (Base::Symbol(symbol), self.symbols[symbol].ty, Referent::Symbol(symbol))
            }
        };
        if self.naming.is_measuring && !self.is_evaluated {
            let denoted = match (base, self.scopes.find(Name::Ordinary(spelling))) {
                (Base::Symbol(symbol), _) => Some(Denoted::Symbol(symbol)),
                (_, Some(Binding::Local(.., declared_at))) => declared_at.map(Denoted::DeclaredAt),
                _ => None,
            };
            self.note_use(identifier.span, denoted, Usage::Measured);
        }
        let mentions = smallvec![self.pending(identifier.span, referent)];
        let is_volatile = matches!(base, Base::Symbol(symbol) if self.symbols[symbol].is_volatile);
        Operand::Lvalue(Lvalue { mentions, is_volatile, ..self.lvalue_at(base, ty) })
    }

    pub(super) fn string(&mut self, length: Option<u64>) -> Operand {
        let ty = self
            .types
            .add(Type::Array { element: TypeId::CHAR, length: length.map_or(Length::Unknown, Length::Known) });
        Operand::Lvalue(self.lvalue_at(Base::Literal, ty))
    }

    /// What an operand points to. An array is entered directly, so that no pointer to it need exist.
    pub(super) fn dereference(&mut self, operand: Operand) -> Lvalue {
        match operand {
            Operand::Lvalue(lvalue) if self.ty(lvalue.ty).is_function() => lvalue,
            Operand::Lvalue(lvalue) if self.ty(lvalue.ty).element().is_some() => {
                let mut first = self.element_of(lvalue);
                if let Some(PathStep::Element { index, .. }) = first.place.steps.last_mut() {
                    *index = Some(0).filter(|_| self.ty(first.ty).sure_size().is_some());
                }
                first
            }
            operand => {
                let pointer = self.passed(operand);
                let ty = self.ty(pointer.ty).pointee().map_or(TypeId::UNKNOWN, |pointee| pointee.id);
                let lvalue = self.lvalue_at(pointer.node.map_or(Base::Absolute, Base::Pointer), ty);
                Lvalue { address: pointer.constant, ..lvalue }
            }
        }
    }

    pub(super) fn subscript(&mut self, left: &Node<Expression>, right: &Node<Expression>) -> Lvalue {
        let first = self.body.code.next_node();
        let left = self.operand(left);
        if self.ty(left.ty()).is_integer() {
            return self.subscript_of_number(left, right);
        }
        let element = self.dereference(left);
        let second = self.body.code.next_node();
        let index = self.value(right);
        self.unsequenced(first, second);
        self.advance(element, index, 1)
    }

    /// A vector's lane, or `index[array]`.
    fn subscript_of_number(&mut self, left: Operand, right: &Node<Expression>) -> Lvalue {
        match (left, self.operand(right)) {
            (Operand::Lvalue(vector), index) if self.ty(index.ty()).is_integer() => {
                let mut lane = self.part_of_unknown(vector);
                lane.indices.extend(self.rvalue(index).node);
                lane
            }
            (index, array) => {
                let (index, element) = (self.rvalue(index), self.dereference(array));
                self.advance(element, index, 1)
            }
        }
    }

    /// The element `sign * index` places further on.
    pub(super) fn advance(&mut self, mut element: Lvalue, index: Value, sign: i128) -> Lvalue {
        let size = self.ty(element.ty).sure_size();
        let count = index.constant.and_then(|count| i32::try_from(count.checked_mul(sign)?).ok());
        element.address = (|| element.address?.checked_add(i128::from(count?) * i128::from(size? / BYTE)))();
        element.indices.extend(index.node);
        element.indices.extend(self.variable_lengths(element.ty));
        let innermost = std::iter::successors(Some(self.ty(element.ty)), |ty| ty.element()).last();
        let step = match (size, innermost.and_then(Ty::sure_size)) {
            _ if count == Some(0) => return element,
            (Some(stride), _) => PathStep::Index { stride, count },
            (None, Some(stride)) => PathStep::Index { stride, count: None },
            // Where the layout is a guess, so is every other use of it.
            (None, None) => PathStep::Index { stride: self.ty(element.ty).size().max(BYTE), count: None },
        };
        match element.place.steps.last_mut() {
            // An array that was entered directly is not left.
            Some(PathStep::Element { index, .. }) if count.is_none_or(|count| count >= 0) => {
                *index = index.zip(count).and_then(|(index, count)| index.checked_add_signed(count));
            }
            _ => element.place.steps.push(step),
        }
        element
    }

    pub(super) fn member(&mut self, member: &Node<ast::MemberExpression>) -> Operand {
        let ast::MemberExpression { operator, expression, identifier } = &member.node;
        let puns = self.puns.len();
        let mut lvalue = if operator.node == ast::MemberOperator::Indirect {
            let pointer = self.operand(expression);
            self.dereference(pointer)
        } else {
            let whole = self.operand_for(expression, Wanted::Place);
            self.in_memory(whole)
        };
        let path = self.path_to(lvalue.ty, identifier);
        let mut declared_at = None;
        for &index in path.iter().flatten() {
            declared_at = self.member_at(lvalue.ty, index).and_then(|member| member.declared_at);
            lvalue = match expression.node {
                Expression::Cast(_) if lvalue.place.steps.is_empty() => self.select_after_cast(lvalue, index, puns),
                _ => self.select(lvalue, index),
            };
        }
        if path.is_none() {
            lvalue = self.part_of_unknown(lvalue);
            lvalue.place.unlisted = Some(MemberSpelling::named(&identifier.node.name));
        }
        if !self.is_evaluated {
            self.note_use(identifier.span, declared_at.map(Denoted::DeclaredAt), Usage::Accessed);
        }
        let pending = self.pending(identifier.span, Referent::Member(declared_at));
        lvalue.mentions.push(PendingMention { path_start: self.tokens.first(member.span), ..pending });
        Operand::Lvalue(lvalue)
    }

    /// Where an operand is. A value is put in a temporary.
    pub(super) fn in_memory(&mut self, operand: Operand) -> Lvalue {
        match operand {
            Operand::Lvalue(lvalue) => lvalue,
            Operand::Value(value) => {
                let temporary = self.temporary(value.ty);
                self.store_received(&temporary, value);
                temporary
            }
        }
    }

    pub(super) fn member_at(&self, record: TypeId, index: usize) -> Option<&Member> {
        self.ty(record).members()?.get(index)
    }

    pub(super) fn select(&self, mut lvalue: Lvalue, index: usize) -> Lvalue {
        let Some(member) = self.member_at(lvalue.ty, index) else { return self.part_of_unknown(lvalue) };
        lvalue.indices.extend(self.variable_lengths(lvalue.ty));
        match lvalue.place.steps.last_mut() {
            Some(PathStep::Member { offset, .. }) => *offset += member.offset,
            _ => lvalue.place.steps.push(PathStep::Member { record: lvalue.ty, offset: member.offset }),
        }
        lvalue.place.extent = match member.width() {
            Some(width) => Extent::Exactly(width),
            None if member.ty == TypeId::UNKNOWN => {
                let whole = self.ty(lvalue.ty);
                Extent::AtMost(if whole.record().is_some_and(|record| record.is_union) {
                    whole.size()
                } else {
                    POINTER
                })
            }
            None => self.extent_of(member.ty),
        };
        let address = lvalue.address.and_then(|address| address.checked_add((member.offset / BYTE).into()));
        Lvalue { ty: member.ty, address, is_volatile: lvalue.is_volatile || member.is_volatile, ..lvalue }
    }

    /// `((union u *)p)->m` is `*(struct m *)p`, and overlays no other member. `puns` were known before the cast.
    fn select_after_cast(&mut self, whole: Lvalue, index: usize, puns: usize) -> Lvalue {
        let is_union = self.ty(whole.ty).record().is_some_and(|record| record.is_union);
        let member = self.member_at(whole.ty, index).map(|member| member.ty);
        let Some(ty) = member.filter(|&ty| is_union && self.ty(ty).members().is_some()) else {
            return self.select(whole, index);
        };
        if let Some((_, to)) = self.puns[puns..].last_mut().filter(|(_, to)| *to == whole.ty) {
            *to = ty;
        }
        Lvalue { ty, place: Place::new(whole.place.base, self.extent_of(ty)), ..whole }
    }

    pub(super) fn element_of(&self, mut array: Lvalue) -> Lvalue {
        let ty = self.ty(array.ty);
        let Some(element) = ty.element() else { return self.part_of_unknown(array) };
        array.place.steps.push(PathStep::Element { array: ty.size(), element: element.size(), index: None });
        array.place.extent = self.extent_of(element.id);
        Lvalue { ty: element.id, ..array }
    }

    /// Some part of a value whose layout is not known.
    pub(super) fn part_of_unknown(&self, mut whole: Lvalue) -> Lvalue {
        if let Extent::Exactly(size) = whole.place.extent {
            whole.place.extent = Extent::AtMost(size);
        }
        Lvalue { ty: TypeId::UNKNOWN, address: None, ..whole }
    }

    pub(super) fn temporary(&mut self, ty: TypeId) -> Lvalue {
        let local = Local { ty, ..Local::default() };
        let local = self.body.code.function.locals.push(local);
        self.lvalue_at(Base::Local(local), ty)
    }

    pub(super) fn rvalue(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Value(value) => value,
            Operand::Lvalue(lvalue) => match self.ty(lvalue.ty).kind() {
                Type::Array { .. } => self.address_of(self.element_of(lvalue)),
                Type::Function { .. } => self.address_of(lvalue),
                _ => {
                    let node = self.load(&lvalue);
                    self.show(&lvalue, &[node]);
                    Value::computed(lvalue.ty, node)
                }
            },
        }
    }

    /// The value of an operand that is used as a pointer or handed on. One of unknown type may be an array.
    pub(super) fn passed(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Lvalue(lvalue) if lvalue.ty == TypeId::UNKNOWN && !self.is_parameter(&lvalue) => {
                let read = self.load(&lvalue);
                let address = self.body.code.address(lvalue.place.clone(), lvalue.ty, &lvalue.indices);
                self.show(&lvalue, &[read, address]);
                Value::computed(lvalue.ty, self.body.code.compute(Carry::Same, lvalue.ty, [read, address]))
            }
            operand => self.rvalue(operand),
        }
    }

    pub(super) fn address_of(&mut self, lvalue: Lvalue) -> Value {
        let ty = self.pointer_to(lvalue.ty);
        if let (Some(address), []) = (lvalue.address, &lvalue.indices[..]) {
            return Value::constant(ty, Some(address));
        }
        let node = self.body.code.address(lvalue.place.clone(), ty, &lvalue.indices);
        self.show(&lvalue, &[node]);
        if lvalue.place.base == Base::Absolute && !lvalue.indices.is_empty() {
            // As in `(char *)0 + number`, where the number may be a pointer.
            let number = self.body.code.compute(Carry::Disturbed, ty, lvalue.indices);
            return Value::computed(ty, self.body.code.compute(Carry::Same, ty, [node, number]));
        }
        Value::computed(ty, node)
    }

    pub(super) fn load(&mut self, lvalue: &Lvalue) -> NodeId {
        self.wait_for_callbacks(lvalue);
        self.body.code.read(lvalue.place.clone(), lvalue.ty, &lvalue.indices)
    }

    pub(super) fn store(&mut self, lvalue: &Lvalue, value: Option<NodeId>) -> NodeId {
        self.uses_devices |= self.is_evaluated && self.is_numbered(lvalue);
        self.body.code.write(lvalue.place.clone(), lvalue.ty, &lvalue.indices, value)
    }

    /// Gives an lvalue's names and tokens to the nodes that use it.
    pub(super) fn show(&mut self, lvalue: &Lvalue, nodes: &[NodeId]) {
        for &pending in &lvalue.mentions {
            nodes.iter().for_each(|&node| self.mention(pending, node));
        }
        self.claim_tokens(nodes, lvalue.tokens.clone());
    }

    /// Copies a struct member by member, so that they stay apart. Returns the reads and the writes.
    pub(super) fn copy_apart(&mut self, target: &Lvalue, source: &Lvalue) -> Option<(Vec<NodeId>, Vec<NodeId>)> {
        if target.ty != source.ty || self.ty(target.ty).members().is_none() {
            return None;
        }
        let (mut targets, mut sources) = (Vec::new(), Vec::new());
        self.collect_parts(target.clone(), &mut targets)?;
        self.collect_parts(source.clone(), &mut sources)?;
        let reads: Vec<NodeId> = sources.iter().map(|part| self.load(part)).collect();
        self.show(source, &reads);
        let writes = targets.iter().zip(&reads).map(|(part, &read)| self.store(part, Some(read))).collect();
        Some((reads, writes)).filter(|(reads, _)| !reads.is_empty())
    }

    pub(super) fn collect_parts(&self, whole: Lvalue, parts: &mut Vec<Lvalue>) -> Option<()> {
        match self.ty(whole.ty).record() {
            Some(record) if !record.is_union => {
                let members = record.members.as_deref()?.iter().enumerate();
                for (index, _) in members.filter(|(_, member)| self.ty(member.ty).size() > 0 && member.width != Some(0))
                {
                    self.collect_parts(self.select(whole.clone(), index), parts)?;
                }
            }
            _ => parts.push(whole),
        }
        (parts.len() <= MOST_PARTS_COPIED_APART).then_some(())
    }

    fn is_parameter(&self, lvalue: &Lvalue) -> bool {
        let Base::Local(local) = lvalue.place.base else { return false };
        lvalue.place.steps.is_empty()
            && lvalue.mentions.len() == 1
            && self.body.code.function.locals.get(local).is_some_and(|local| local.is_parameter)
    }

    fn extent_of(&self, ty: TypeId) -> Extent {
        match self.ty(ty).size() {
            size if size > 0 && ty != TypeId::UNKNOWN && ty != TypeId::VOID => Extent::Exactly(size),
            _ => Extent::Rest,
        }
    }
}

impl Operand {
    pub(super) fn ty(&self) -> TypeId {
        match self {
            Self::Value(value) => value.ty,
            Self::Lvalue(lvalue) => lvalue.ty,
        }
    }
}
