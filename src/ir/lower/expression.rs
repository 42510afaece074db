//! Expressions, by kind. Operators and calls have files of their own.

use lang_c::ast::{self, BinaryOperator, Expression, UnaryOperator};
use lang_c::span::Node;

use super::choice::Wanted;
use super::constant::string_length;
use super::lvalue::{Lvalue, Operand};
use super::{Lowering, Value};
use crate::ir::types::Length;
use crate::ir::*;
use crate::syntax::marker;

impl Lowering<'_> {
    pub(super) fn value(&mut self, expression: &Node<Expression>) -> Value {
        let operand = self.operand(expression);
        self.rvalue(operand)
    }

    /// Before arrays and functions decay.
    pub(super) fn expression_type(&mut self, expression: &Node<Expression>) -> TypeId {
        self.unevaluated(|this| this.operand(expression).ty())
    }

    pub(super) fn operand(&mut self, expression: &Node<Expression>) -> Operand {
        self.operand_for(expression, Wanted::Value)
    }

    pub(super) fn operand_for(&mut self, expression: &Node<Expression>, wanted: Wanted) -> Operand {
        let mut operand = self.bare_operand(expression, wanted);
        match &mut operand {
            Operand::Lvalue(lvalue) => lvalue.tokens = self.tokens.range(expression.span),
            Operand::Value(Value { node: Some(node), .. }) => self.claim(*node, expression.span),
            Operand::Value(_) => {}
        }
        operand
    }

    /// Something that can be assigned to, even where the source is wrong.
    pub(super) fn lvalue(&mut self, expression: &Node<Expression>) -> Lvalue {
        match (self.operand_for(expression, Wanted::Place), &expression.node) {
            (Operand::Lvalue(lvalue), _) => lvalue,
            (Operand::Value(value), _) => {
                // Such as a macro from a missing header, which looks like a call and may stand for any memory.
                let mut lvalue = self.dereference(Operand::Value(Value { ty: TypeId::UNKNOWN, ..value }));
                lvalue.tokens = self.tokens.range(expression.span);
                lvalue
            }
        }
    }

    /// A node for a value, also for a constant, that runs here and owns what is left of `expression`.
    pub(super) fn anchored(&mut self, value: Value, expression: &Node<Expression>) -> NodeId {
        let node = value.node.unwrap_or_else(|| self.body.code.compute(Carry::Nothing, value.ty, []));
        self.claim(node, expression.span);
        node
    }

    /// Converts as assignment does.
    pub(super) fn converted(&mut self, value: Value, ty: TypeId) -> Value {
        let (from, to) = (self.types.get(value.ty), self.types.get(ty));
        let Some(node) = value.node else {
            let constant = value.constant.and_then(|number| self.wrapped(number, ty));
            if let Some(pointee) = to.pointee().filter(|pointee| !pointee.is_function())
                && let Some(number) = constant.filter(|&number| number != 0)
            {
                let place = Place::new(super::devices::numbered(number, pointee.id), Extent::Rest);
                return Value::computed(ty, self.body.code.address(place, ty, &[]));
            }
            return Value::constant(ty, constant);
        };
        if let Some(function) = from.pointee().filter(|pointee| pointee.is_function())
            && to.pointee().is_none_or(|other| other.signature() != function.signature())
            && (to.pointee().is_some() || to.size() >= to.pointer_size())
        {
            self.disguised.push((function.id, ty));
        }
        let is_narrow = |ty: Ty| ty.is_integer() && (16..POINTER).contains(&ty.size());
        let node = match (from.pointee(), to.pointee()) {
            (Some(_), None) if is_narrow(to) => self.body.code.compute(Carry::Narrowed, ty, [node]),
            (None, Some(_)) if is_narrow(from) => self.body.code.compute(Carry::Widened, ty, [node]),
            (None, Some(_)) if from.is_integer() => self.body.code.compute(Carry::Restored, ty, [node]),
            (Some(old), Some(new)) if old.id != new.id => self.repointed(node, old.id, new.id, ty),
            _ => node,
        };
        Value::computed(ty, node)
    }

    /// Notes what a conversion between pointers says about the memory behind them.
    fn repointed(&mut self, node: NodeId, old: TypeId, new: TypeId, ty: TypeId) -> NodeId {
        let function = &mut self.body.code.function;
        if let Op::Result(call) = function.nodes[node].op
            && new != TypeId::VOID
        {
            let Call { allocates, taken_as, .. } = &mut function.calls[call];
            taken_as.get_or_insert(new);
            // `sizeof` of a struct among the arguments says more than a pointer to its header or its bytes.
            if allocates.is_none_or(|guess| self.types.get(guess).size() <= self.types.get(new).size()) {
                *allocates = Some(new);
            }
        }
        let is_past_the_end = function.place_of(node).is_some_and(|place| {
            matches!((function.nodes[node].op, place.steps.last()), (Op::Address(_), Some(PathStep::Index { .. })))
        });
        // A cast to `void *` makes no node, so the operand may still say what it pointed to.
        let own = self.ty(self.body.code.function.nodes[node].ty).pointed_record();
        let old = own.filter(|_| old == TypeId::VOID).map_or(old, |own| own.id);
        if self.ty(new).members().is_none() || old == TypeId::VOID || old == new {
            return node;
        }
        if self.ty(old).members().is_some() && !is_past_the_end {
            self.puns.push((old, new));
            return node;
        }
        self.body.code.address(Place::new(Base::Pointer(node), Extent::Rest).then(PathStep::Reinterpret), ty, &[])
    }

    fn bare_operand(&mut self, expression: &Node<Expression>, wanted: Wanted) -> Operand {
        Operand::Value(match &expression.node {
            Expression::Identifier(identifier) => return self.identifier(identifier),
            Expression::StringLiteral(parts) => return self.string(string_length(&parts.node)),
            Expression::Member(member) => return self.member(member),
            Expression::GenericSelection(selection) => return self.generic_selection(&selection.node, wanted),
            Expression::CompoundLiteral(literal) => return Operand::Lvalue(self.compound_literal(literal)),
            Expression::UnaryOperator(unary) if unary.node.operator.node == UnaryOperator::Indirection => {
                if let Some(number) = halved(&unary.node.operand) {
                    return self.complex_half(number);
                }
                let pointer = self.operand(&unary.node.operand);
                return Operand::Lvalue(self.dereference(pointer));
            }
            Expression::BinaryOperator(binary) if binary.node.operator.node == BinaryOperator::Index => {
                return Operand::Lvalue(self.subscript(&binary.node.lhs, &binary.node.rhs));
            }
            Expression::UnaryOperator(unary) => self.unary(unary),
            Expression::BinaryOperator(binary) => self.binary(binary),
            Expression::Conditional(conditional) => self.conditional(&conditional.node),
            Expression::Constant(constant) => self.literal(&constant.node),
            Expression::Call(call) => match self.chosen(&call.node, wanted) {
                Some(chosen) => return chosen,
                None => self.call(call),
            },
            Expression::VaArg(next) => self.next_variable_argument(&next.node),
            Expression::Cast(cast) => self.cast(&cast.node),
            Expression::SizeOfTy(size) => {
                let ty = self.measuring(|this| this.type_name(&size.node.0));
                self.size_of(ty)
            }
            Expression::SizeOfVal(size) => {
                let ty = self.measured_type(&size.node.0);
                self.size_of(ty)
            }
            Expression::AlignOf(of) => {
                let ty = self.unevaluated(|this| this.measuring(|this| this.type_name(&of.node.0)));
                Value::constant(TypeId::SIZE, Some((self.ty(ty).alignment() / BYTE).into()))
            }
            Expression::OffsetOf(offset) => self.measuring(|this| this.offset_of(&offset.node)),
            Expression::Comma(parts) => parts.iter().fold(Value::VOID, |_, part| self.value(part)),
            Expression::Statement(statement) => self.statement_value(statement),
        })
    }

    fn cast(&mut self, cast: &ast::CastExpression) -> Value {
        let ty = self.type_name(&cast.type_name);
        let operand = self.operand(&cast.expression);
        let value = if self.ty(ty).pointee().is_some() { self.passed(operand) } else { self.rvalue(operand) };
        match value.node {
            Some(node) if self.narrows_pointer(node, ty) => {
                Value::computed(ty, self.body.code.compute(Carry::Narrowed, ty, [node]))
            }
            _ => self.converted(value, ty),
        }
    }

    /// As in `(uint32_t)(uintptr_t)pointer`, where the first cast made no node.
    fn narrows_pointer(&self, node: NodeId, ty: TypeId) -> bool {
        let is_pointer = self.ty(self.body.code.function.nodes[node].ty).pointee().is_some();
        is_pointer && self.ty(ty).is_integer() && (16..POINTER).contains(&self.ty(ty).size())
    }

    fn size_of(&mut self, ty: TypeId) -> Value {
        let lengths = self.variable_lengths(ty);
        if !lengths.is_empty() {
            return Value::computed(TypeId::SIZE, self.body.code.compute(Carry::Nothing, TypeId::SIZE, lengths));
        }
        self.last_measured = Some(ty);
        Value::constant(TypeId::SIZE, self.ty(ty).sure_size().map(|size| (size / BYTE).into()))
    }

    fn offset_of(&mut self, offset: &ast::OffsetOfExpression) -> Value {
        let record = self.type_name(&offset.type_name);
        let null = Value::constant(self.pointer_to(record), Some(0));
        let mut lvalue = self.dereference(Operand::Value(null));
        let designator = &offset.designator.node;
        lvalue = self.select_named(lvalue, &designator.base);
        for part in &designator.members {
            lvalue = match &part.node {
                ast::OffsetMember::Member(name) | ast::OffsetMember::IndirectMember(name) => {
                    self.select_named(lvalue, name)
                }
                ast::OffsetMember::Index(index) => {
                    let index = self.value(index);
                    self.advance(self.element_of(lvalue), index, 1)
                }
            };
        }
        self.last_measured = Some(record);
        if !lvalue.indices.is_empty() {
            return Value::computed(TypeId::SIZE, self.body.code.compute(Carry::Nothing, TypeId::SIZE, lvalue.indices));
        }
        let constant = self.unevaluated(|this| this.address_of(lvalue).constant);
        Value::constant(TypeId::SIZE, constant.filter(|_| self.ty(record).sure_size().is_some()))
    }

    fn select_named(&mut self, record: Lvalue, name: &Node<ast::Identifier>) -> Lvalue {
        self.note_use(name.span, self.member_named(record.ty, name), Usage::Measured);
        match self.path_to(record.ty, name) {
            Some(path) => path.into_iter().fold(record, |lvalue, index| self.select(lvalue, index)),
            None => self.part_of_unknown(record),
        }
    }

    /// `__real__ z` or `__imag__ z`: a complex number is laid out as an array of two.
    fn complex_half(&mut self, number: &Node<Expression>) -> Operand {
        match self.operand_for(number, Wanted::Place) {
            Operand::Lvalue(whole) if let Type::Float { bits } = *self.ty(whole.ty).kind() => {
                let element = self.types.add(Type::Float { bits: bits / 2 });
                let ty = self.types.add(Type::Array { element, length: Length::Known(2) });
                let mut pair = whole;
                pair.ty = ty;
                let mut half = self.element_of(pair);
                half.place.extent = Extent::AtMost(bits / 2);
                Operand::Lvalue(half)
            }
            Operand::Lvalue(whole) => Operand::Lvalue(self.part_of_unknown(whole)),
            Operand::Value(value) => Operand::Value(Value { constant: None, ..value }),
        }
    }

    fn compound_literal(&mut self, literal: &Node<ast::CompoundLiteral>) -> Lvalue {
        let ty = self.type_name(&literal.node.type_name);
        let ty = self.completed_by_list(ty, &literal.node.initializer_list);
        let mut storage = match self.initialisers {
            Some(_) => self.temporary(ty),
            None => {
                let symbol = self.symbols.push(Symbol { ty, is_internal: true, is_defined: true, ..Symbol::default() });
                self.lvalue_at(Base::Symbol(symbol), ty)
            }
        };
        storage.tokens = self.tokens.range(literal.span);
        self.initialise_from_list(&storage, &literal.node.initializer_list);
        storage
    }
}

/// The number that `*operand` takes a half of, if it stands for that.
fn halved(operand: &Node<Expression>) -> Option<&Node<Expression>> {
    let Expression::Cast(cast) = &operand.node else { return None };
    let ast::SpecifierQualifier::TypeSpecifier(ty) = &cast.node.type_name.node.specifiers.first()?.node else {
        return None;
    };
    matches!(&ty.node, ast::TypeSpecifier::TypedefName(name) if name.node.name == marker::COMPLEX_HALF)
        .then_some(&cast.node.expression)
}
