//! Arithmetic, assignment, and the operators that are control flow.

use lang_c::ast::{self, BinaryOperator, Expression, UnaryOperator};
use lang_c::span::Node;

use super::lvalue::{Lvalue, Operand};
use super::{Lowering, Value};
use crate::ir::*;
use crate::syntax::marker;

impl Lowering<'_> {
    pub(super) fn unary(&mut self, unary: &Node<ast::UnaryOperatorExpression>) -> Value {
        let ast::UnaryOperatorExpression { operator, operand } = &unary.node;
        let (carry, fold): (Carry, fn(i128) -> i128) = match operator.node {
            UnaryOperator::Plus => (Carry::Same, |number| number),
            UnaryOperator::Minus => (Carry::Disturbed, i128::wrapping_neg),
            UnaryOperator::Complement => (Carry::Disturbed, |number| !number),
            UnaryOperator::Negate => (Carry::Nothing, |number| (number == 0).into()),
            UnaryOperator::Address => {
                let lvalue = self.lvalue(operand);
                return self.address_of(lvalue);
            }
            _ => {
                let target = self.lvalue(operand);
                let is_after = matches!(operator.node, UnaryOperator::PostIncrement | UnaryOperator::PostDecrement);
                let read = self.load(&target);
                let one = Value::constant(TypeId::INT, None);
                let write = self.update(&target, read, &BinaryOperator::Plus, one, unary.span);
                return Value::computed(target.ty, if is_after { read } else { write });
            }
        };
        let value = self.value(operand);
        let ty = if carry == Carry::Nothing { TypeId::INT } else { self.common_type(value.ty, TypeId::INT) };
        match value.node {
            Some(node) => Value::computed(ty, self.body.code.compute(carry, ty, [node])),
            None => Value::constant(ty, value.constant.and_then(|number| self.wrapped(fold(number), ty))),
        }
    }

    pub(super) fn binary(&mut self, binary: &Node<ast::BinaryOperatorExpression>) -> Value {
        use BinaryOperator::*;
        let ast::BinaryOperatorExpression { operator, lhs, rhs } = &binary.node;
        let first = self.body.code.next_node();
        let applied = match operator.node {
            LogicalAnd | LogicalOr => return self.short_circuit(&binary.node),
            Assign => return self.assignment(binary),
            AssignPlus | AssignMinus => Plus,
            AssignMultiply | AssignDivide | AssignModulo | AssignShiftLeft | AssignShiftRight | AssignBitwiseAnd
            | AssignBitwiseXor | AssignBitwiseOr => Multiply,
            _ => {
                let left = self.value(lhs);
                let second = self.body.code.next_node();
                let right = self.value(rhs);
                self.unsequenced(first, second);
                return self.arithmetic(&operator.node, left, right);
            }
        };
        let target = self.lvalue(lhs);
        let second = self.body.code.next_node();
        // A value that is not known keeps a pointer that moves in a loop from taking ever new offsets.
        let operand = Value { constant: None, ..self.value(rhs) };
        let third = self.body.code.next_node();
        self.unsequenced(first, second);
        let read = self.load(&target);
        self.unsequenced(second, third);
        Value::computed(target.ty, self.update(&target, read, &applied, operand, binary.span))
    }

    /// Goes on to `yes` or `no`. Returns the tests, which show the operators between them.
    pub(super) fn condition(&mut self, expression: &Node<Expression>, yes: BlockId, no: BlockId) -> Vec<NodeId> {
        let tests = match &expression.node {
            Expression::BinaryOperator(binary) if is_short_circuit(&binary.node) => {
                let middle = self.body.code.new_block();
                let is_and = binary.node.operator.node == BinaryOperator::LogicalAnd;
                let (first_yes, first_no) = if is_and { (middle, no) } else { (yes, middle) };
                let mut tests = self.condition(&binary.node.lhs, first_yes, first_no);
                self.body.code.start(middle);
                tests.extend(self.condition(&binary.node.rhs, yes, no));
                tests
            }
            Expression::UnaryOperator(unary) if unary.node.operator.node == UnaryOperator::Negate => {
                self.condition(&unary.node.operand, no, yes)
            }
            _ => {
                let value = self.value(expression);
                vec![self.body.code.branch(value.node, &[yes, no])]
            }
        };
        self.claim_tokens(&tests[tests.len() - 1..], self.tokens.range(expression.span));
        tests
    }

    pub(super) fn conditional(&mut self, conditional: &ast::ConditionalExpression) -> Value {
        let ast::ConditionalExpression { condition, then_expression, else_expression } = conditional;
        let is_omitted =
            matches!(&then_expression.node, Expression::Identifier(name) if name.node.name == marker::OMITTED_OPERAND);
        let tested = self.value(condition);
        if let (Some(truth), false) = (tested.constant, is_omitted) {
            let (taken, other) =
                if truth != 0 { (then_expression, else_expression) } else { (else_expression, then_expression) };
            // Sizes here may not be the target's, so an arm is dropped only where there is no code in either.
            if !self.is_evaluated || is_literal(taken) && is_literal(other) {
                let (taken, other) = (self.value(taken), self.value(other));
                return Value { ty: self.joined_type(taken, other), ..taken };
            }
        }
        let [yes, no, join] = [(); 3].map(|()| self.body.code.new_block());
        let test = self.body.code.branch(tested.node, &[yes, no]);
        self.claim(test, condition.span);
        let mut arm = |block, expression: &Node<Expression>, given: Option<Value>| {
            self.body.code.start(block);
            let value = match given {
                Some(value) => Value::computed(value.ty, self.body.code.compute(Carry::Same, value.ty, value.node)),
                None => self.value(expression),
            };
            let node = self.anchored(value, expression);
            self.body.code.leave_for(join);
            (value, node)
        };
        let (first, second) = (arm(yes, then_expression, is_omitted.then_some(tested)), arm(no, else_expression, None));
        self.body.code.start(join);
        let ty = self.joined_type(first.0, second.0);
        Value::computed(ty, self.body.code.compute(Carry::Same, ty, [first.1, second.1]))
    }

    /// Writes `source` to `target`, and returns the writes with the nodes that hold the value.
    pub(super) fn assign(&mut self, target: &Lvalue, source: Operand) -> Vec<NodeId> {
        if let Operand::Lvalue(source) = &source
            && let Some((_, writes)) = self.copy_apart(target, source)
        {
            return writes;
        }
        let value = if self.ty(target.ty).pointee().is_some() { self.passed(source) } else { self.rvalue(source) };
        let value = self.converted(value, target.ty);
        self.store_received(target, value)
    }

    fn assignment(&mut self, binary: &Node<ast::BinaryOperatorExpression>) -> Value {
        let first = self.body.code.next_node();
        let target = self.lvalue(&binary.node.lhs);
        let second = self.body.code.next_node();
        let source = match self.operand(&binary.node.rhs) {
            source if self.ty(source.ty()).members().is_some() => source,
            source if self.ty(target.ty).pointee().is_some() => Operand::Value(self.passed(source)),
            source => Operand::Value(self.rvalue(source)),
        };
        self.unsequenced(first, second);
        let writes = self.assign(&target, source);
        self.show(&target, &writes);
        if let [write] = writes[..]
            && self.is_register(&target)
            && let Some(filling) = self.hand_to_device(write)
        {
            self.claim(filling, binary.span);
        }
        self.claim_tokens(&writes, self.tokens.range(binary.span));
        let node = match writes[..] {
            [only] => only,
            _ => self.body.code.compute(Carry::Same, target.ty, writes),
        };
        Value::computed(target.ty, node)
    }

    /// The write of `target op= operand`.
    fn update(
        &mut self,
        target: &Lvalue,
        read: NodeId,
        operator: &BinaryOperator,
        operand: Value,
        whole: lang_c::span::Span,
    ) -> NodeId {
        let changed = self.arithmetic(operator, Value::computed(target.ty, read), operand);
        let write = self.store(target, changed.node);
        self.show(target, &[read, write]);
        self.claim(write, whole);
        write
    }

    fn short_circuit(&mut self, binary: &ast::BinaryOperatorExpression) -> Value {
        let left = self.value(&binary.lhs);
        let [middle, join] = [(); 2].map(|()| self.body.code.new_block());
        let test = left.node.map(|_| self.body.code.branch(left.node, &[middle, join]));
        if test.is_none() && is_literal(&binary.rhs) || !self.is_evaluated {
            let right = self.value(&binary.rhs).constant.map(|number| number != 0);
            let decisive = binary.operator.node == BinaryOperator::LogicalOr;
            let truth = left.constant.and_then(|left| if (left != 0) == decisive { Some(decisive) } else { right });
            return Value::constant(TypeId::INT, truth.map(i128::from));
        }
        let test = test.unwrap_or_else(|| self.body.code.branch([], &[middle, join]));
        self.claim(test, binary.lhs.span);
        self.body.code.start(middle);
        let right = self.value(&binary.rhs);
        let right = self.anchored(right, &binary.rhs);
        self.body.code.fall_into(join);
        let operands = left.node.into_iter().chain([right]);
        Value::computed(TypeId::INT, self.body.code.compute(Carry::Nothing, TypeId::INT, operands))
    }

    fn arithmetic(&mut self, operator: &BinaryOperator, left: Value, right: Value) -> Value {
        use BinaryOperator::*;
        let is_pointer = |value: Value| self.ty(value.ty).pointee().is_some();
        let (is_left_pointer, is_right_pointer) = (is_pointer(left), is_pointer(right));
        let moved = match (operator, is_left_pointer, is_right_pointer) {
            (Plus, true, false) => Some((left, right, 1)),
            (Minus, true, false) => Some((left, right, -1)),
            (Plus, false, true) => Some((right, left, 1)),
            _ => None,
        };
        if let Some((pointer, index, sign)) = moved {
            let element = self.dereference(Operand::Value(pointer));
            let element = self.advance(element, index, sign);
            return self.address_of(element);
        }
        let common = match operator {
            _ if is_left_pointer || is_right_pointer => {
                self.types.add(Type::Integer { bits: self.ty(left.ty).pointer_size(), is_signed: true })
            }
            ShiftLeft | ShiftRight => self.common_type(left.ty, TypeId::INT),
            _ => self.common_type(left.ty, right.ty),
        };
        let is_test = matches!(operator, Less | Greater | LessOrEqual | GreaterOrEqual | Equals | NotEquals);
        let ty = if is_test { TypeId::INT } else { common };
        if left.node.is_none() && right.node.is_none() {
            let is_scaled = self.ty(left.ty).pointee().is_some_and(|pointee| pointee.size() != BYTE);
            let [left, right] = [left, right].map(|value| self.wrapped(value.constant?, common));
            let folded = left.zip(right).and_then(|(left, right)| Self::fold(operator, left, right));
            return Value::constant(ty, folded.filter(|_| !is_scaled).and_then(|number| self.wrapped(number, ty)));
        }
        // `pointer - (char *)0` is an old way to make a number of a pointer.
        let is_distance = is_left_pointer && right.node.is_some();
        let holds_no_pointer = is_test || is_distance || matches!(self.ty(ty).kind(), Type::Float { .. });
        let carry = if holds_no_pointer { Carry::Nothing } else { Carry::Disturbed };
        // A distance counts elements.
        let element = self.ty(left.ty).pointee().filter(|_| !is_test).map(|element| element.id);
        let lengths = element.map(|element| self.variable_lengths(element)).unwrap_or_default();
        Value::computed(ty, self.body.code.compute(carry, ty, left.node.into_iter().chain(right.node).chain(lengths)))
    }

    /// The type of `c ? first : second`.
    fn joined_type(&mut self, first: Value, second: Value) -> TypeId {
        let rank = |arm: Value| match self.ty(arm.ty).kind() {
            Type::Integer { .. } | Type::Float { .. } => 0,
            Type::Unknown => 1,
            Type::Pointer(TypeId::VOID) if arm.constant == Some(0) => 2,
            Type::Pointer(TypeId::VOID) => 4,
            _ => 3,
        };
        match (rank(first), rank(second)) {
            (0, 0) => self.common_type(first.ty, second.ty),
            (left, right) => [first, second][usize::from(left < right)].ty,
        }
    }

    /// The usual arithmetic conversions.
    fn common_type(&self, left: TypeId, right: TypeId) -> TypeId {
        let int = self.ty(TypeId::INT).size();
        let rank = |ty: TypeId| match *self.ty(ty).kind() {
            Type::Integer { bits, .. } if bits < int => (0, int, false, TypeId::INT),
            Type::Integer { bits, is_signed } => (0, bits, !is_signed, ty),
            Type::Float { bits } => (1, bits, false, ty),
            _ => (2, 0, false, TypeId::UNKNOWN),
        };
        rank(left).max(rank(right)).3
    }
}

fn is_short_circuit(binary: &ast::BinaryOperatorExpression) -> bool {
    matches!(binary.operator.node, BinaryOperator::LogicalAnd | BinaryOperator::LogicalOr)
}

/// Plainly free of code, seen without lowering it.
fn is_literal(expression: &Node<Expression>) -> bool {
    match &expression.node {
        Expression::Constant(_) | Expression::SizeOfTy(_) | Expression::AlignOf(_) => true,
        Expression::Cast(cast) => is_literal(&cast.node.expression),
        Expression::UnaryOperator(unary) => {
            unary.node.operator.node != UnaryOperator::Indirection && is_literal(&unary.node.operand)
        }
        Expression::BinaryOperator(binary) => is_literal(&binary.node.rhs) && is_literal(&binary.node.lhs),
        _ => false,
    }
}
