//! Expressions, by precedence climbing.

use lang_c::ast::*;
use lang_c::span::Node;

use super::{Fitted, TreeParser, constant};
use crate::syntax::lexeme::Lexeme;
use crate::syntax::symbol::TokenClass;

type FittedExpression = Fitted<Node<Expression>>;

/// That of the assignments. An operator with a higher one binds more tightly.
const ASSIGNING: u8 = 0;

impl TreeParser<'_> {
    pub(super) fn expression(&mut self) -> FittedExpression {
        let first = self.assignment()?;
        if !self.peek().is(",") {
            return Ok(first);
        }
        let (start, mut parts) = (first.span.start, vec![first]);
        while self.accept(",") {
            parts.push(self.assignment()?);
        }
        Ok(self.since(start, Expression::Comma(Box::new(parts))))
    }

    pub(super) fn assignment(&mut self) -> FittedExpression {
        let start = self.at;
        let first = self.cast()?;
        match binary_operator(self.peek()) {
            Some((operator, ASSIGNING)) if !is_bare_cast(&first) => {
                let operator = self.take(operator);
                let value = self.assignment()?;
                Ok(self.binary(start, operator, first, value))
            }
            _ => self.conditional_from(first),
        }
    }

    pub(super) fn conditional(&mut self) -> FittedExpression {
        let first = self.cast()?;
        self.conditional_from(first)
    }

    pub(super) fn string(&mut self) -> Fitted<Node<StringLiteral>> {
        let count = self.tokens[self.at..].iter().take_while(|token| token.class() == TokenClass::String).count();
        if count == 0 {
            return self.misfit();
        }
        let start = self.at;
        self.at += count;
        Ok(self.since(start, self.tokens[start..self.at].iter().map(|token| token.text().to_owned()).collect()))
    }

    fn conditional_from(&mut self, first: Node<Expression>) -> FittedExpression {
        let start = first.span.start;
        let condition = self.operators_above(ASSIGNING, first)?;
        if !self.peek().is("?") {
            return Ok(condition);
        }
        let then_expression = Box::new(self.between("?", ":", Self::expression)?);
        let else_expression = Box::new(self.conditional()?);
        let choice = ConditionalExpression { condition: Box::new(condition), then_expression, else_expression };
        Ok(self.wrapped(start, choice, Expression::Conditional))
    }

    fn operators_above(&mut self, floor: u8, mut left: Node<Expression>) -> FittedExpression {
        while let Some((operator, precedence)) = binary_operator(self.peek()).filter(|&(_, it)| it > floor) {
            let operator = self.take(operator);
            let first = self.cast()?;
            let right = self.operators_above(precedence, first)?;
            left = self.binary(left.span.start, operator, left, right);
        }
        Ok(left)
    }

    fn cast(&mut self) -> FittedExpression {
        let start = self.at;
        if !(self.peek().is("(") && self.is_specifier(1)) {
            return self.unary();
        }
        let type_name = self.between("(", ")", Self::type_name)?;
        if self.peek().is("{") {
            let literal = CompoundLiteral { type_name, initializer_list: self.initializer_list()? };
            return self.suffixes(self.wrapped(start, literal, Expression::CompoundLiteral));
        }
        let expression = Box::new(self.cast()?);
        Ok(self.wrapped(start, CastExpression { type_name, expression }, Expression::Cast))
    }

    fn unary(&mut self) -> FittedExpression {
        let (start, token) = (self.at, self.peek());
        let operator = match token.byte {
            b'&' => UnaryOperator::Address,
            b'*' => UnaryOperator::Indirection,
            b'+' => UnaryOperator::Plus,
            b'-' => UnaryOperator::Minus,
            b'~' => UnaryOperator::Complement,
            b'!' => UnaryOperator::Negate,
            0 if token.is("++") => UnaryOperator::PreIncrement,
            0 if token.is("--") => UnaryOperator::PreDecrement,
            0 if token.class() == TokenClass::Operator && (token.is("sizeof") || token.is("_Alignof")) => {
                return self.measure();
            }
            _ => return self.primary().and_then(|operand| self.suffixes(operand)),
        };
        let operator = self.take(operator);
        let operand = Box::new(self.cast()?);
        Ok(self.wrapped(start, UnaryOperatorExpression { operator, operand }, Expression::UnaryOperator))
    }

    fn measure(&mut self) -> FittedExpression {
        let (start, is_size) = (self.at, self.peek().is("sizeof"));
        self.at += 1;
        if is_size && !(self.peek().is("(") && self.is_specifier(1)) {
            let operand = Box::new(self.unary()?);
            return Ok(self.wrapped(start, SizeOfVal(operand), Expression::SizeOfVal));
        }
        let measured = self.between("(", ")", Self::type_name)?;
        Ok(match is_size {
            true => self.wrapped(start, SizeOfTy(measured), Expression::SizeOfTy),
            false => self.wrapped(start, AlignOf(Box::new(measured)), Expression::AlignOf),
        })
    }

    fn suffixes(&mut self, mut operand: Node<Expression>) -> FittedExpression {
        let start = operand.span.start;
        loop {
            let token = self.peek();
            operand = match token.byte {
                b'[' => {
                    let index = self.spanned(|this| this.between("[", "]", Self::expression))?;
                    self.binary(start, Node::new(BinaryOperator::Index, index.span), operand, index.node)
                }
                b'(' => {
                    let arguments = self.between("(", ")", |this| match this.peek().is(")") {
                        true => Ok(Vec::new()),
                        false => this.list(Self::assignment),
                    })?;
                    self.wrapped(start, CallExpression { callee: Box::new(operand), arguments }, Expression::Call)
                }
                b'.' => self.member(operand, MemberOperator::Direct)?,
                0 if token.is("->") => self.member(operand, MemberOperator::Indirect)?,
                0 if token.is("++") => self.stepped(operand, UnaryOperator::PostIncrement),
                0 if token.is("--") => self.stepped(operand, UnaryOperator::PostDecrement),
                _ => return Ok(operand),
            };
        }
    }

    fn member(&mut self, record: Node<Expression>, operator: MemberOperator) -> FittedExpression {
        let (start, operator) = (record.span.start, self.take(operator));
        let member = MemberExpression { operator, expression: Box::new(record), identifier: self.identifier()? };
        Ok(self.wrapped(start, member, Expression::Member))
    }

    fn stepped(&mut self, operand: Node<Expression>, operator: UnaryOperator) -> Node<Expression> {
        let (start, operator) = (operand.span.start, self.take(operator));
        self.wrapped(start, UnaryOperatorExpression { operator, operand: Box::new(operand) }, Expression::UnaryOperator)
    }

    fn primary(&mut self) -> FittedExpression {
        let (start, token) = (self.at, *self.peek());
        let expression = match token.class() {
            TokenClass::Name => Expression::Identifier(Box::new(self.word())),
            TokenClass::Number if let Some(number) = constant::number(token.text()) => {
                Expression::Constant(Box::new(self.take(number)))
            }
            TokenClass::Character if !token.unquoted().is_empty() => {
                Expression::Constant(Box::new(self.take(Constant::Character(token.text().to_owned()))))
            }
            TokenClass::String => Expression::StringLiteral(Box::new(self.string()?)),
            TokenClass::Operator => match token.text() {
                "_Generic" => Expression::GenericSelection(self.built_in(Self::generic_selection)?),
                "__builtin_va_arg" => Expression::VaArg(self.built_in(Self::variable_argument)?),
                "__builtin_offsetof" => Expression::OffsetOf(self.built_in(Self::offset)?),
                _ => Expression::Identifier(Box::new(self.word())),
            },
            _ if token.is("(") && self.ahead(1).is("{") => {
                Expression::Statement(Box::new(self.between("(", ")", Self::statement)?))
            }
            _ => self.between("(", ")", Self::expression)?.node,
        };
        Ok(self.since(start, expression))
    }

    /// A keyword, and its operands in parentheses.
    fn built_in<T>(&mut self, operands: fn(&mut Self) -> Fitted<T>) -> Fitted<Box<Node<T>>> {
        let start = self.at;
        self.at += 1;
        let node = self.between("(", ")", operands)?;
        Ok(Box::new(self.since(start, node)))
    }

    fn generic_selection(&mut self) -> Fitted<GenericSelection> {
        let expression = Box::new(self.assignment()?);
        self.expect(",")?;
        Ok(GenericSelection { expression, associations: self.list(|this| this.spanned(Self::association))? })
    }

    fn association(&mut self) -> Fitted<GenericAssociation> {
        let start = self.at;
        let type_name = if self.accept("default") { None } else { Some(self.type_name()?) };
        self.expect(":")?;
        let expression = Box::new(self.assignment()?);
        Ok(match type_name {
            Some(type_name) => {
                GenericAssociation::Type(self.since(start, GenericAssociationType { type_name, expression }))
            }
            None => GenericAssociation::Default(expression),
        })
    }

    fn variable_argument(&mut self) -> Fitted<VaArgExpression> {
        let va_list = Box::new(self.assignment()?);
        self.expect(",")?;
        Ok(VaArgExpression { va_list, type_name: self.type_name()? })
    }

    fn offset(&mut self) -> Fitted<OffsetOfExpression> {
        let type_name = self.type_name()?;
        self.expect(",")?;
        let (start, base, mut members) = (self.at, self.identifier()?, Vec::new());
        while !self.peek().is(")") {
            members.push(self.spanned(|this| match () {
                () if this.accept(".") => this.identifier().map(OffsetMember::Member),
                () if this.accept("->") => this.identifier().map(OffsetMember::IndirectMember),
                () => this.between("[", "]", Self::expression).map(OffsetMember::Index),
            })?);
        }
        Ok(OffsetOfExpression { type_name, designator: self.since(start, OffsetDesignator { base, members }) })
    }

    fn binary(
        &self,
        start: usize,
        operator: Node<BinaryOperator>,
        left: Node<Expression>,
        right: Node<Expression>,
    ) -> Node<Expression> {
        let operation = BinaryOperatorExpression { operator, lhs: Box::new(left), rhs: Box::new(right) };
        self.wrapped(start, operation, Expression::BinaryOperator)
    }

    #[inline(always)]
    fn wrapped<T>(&self, start: usize, inner: T, kind: fn(Box<Node<T>>) -> Expression) -> Node<Expression> {
        self.since(start, kind(Box::new(self.since(start, inner))))
    }
}

/// Whether it is a cast that no parentheses enclose, to which nothing can be assigned.
fn is_bare_cast(operand: &Node<Expression>) -> bool {
    matches!(&operand.node, Expression::Cast(cast) if cast.span.start == operand.span.start)
}

/// With its precedence.
fn binary_operator(token: &Lexeme) -> Option<(BinaryOperator, u8)> {
    use BinaryOperator::*;
    if matches!(token.byte, b',' | b';' | b')') {
        return None;
    }
    Some(match token.text().as_bytes() {
        b"*" => (Multiply, 10),
        b"/" => (Divide, 10),
        b"%" => (Modulo, 10),
        b"+" => (Plus, 9),
        b"-" => (Minus, 9),
        b"<<" => (ShiftLeft, 8),
        b">>" => (ShiftRight, 8),
        b"<" => (Less, 7),
        b">" => (Greater, 7),
        b"<=" => (LessOrEqual, 7),
        b">=" => (GreaterOrEqual, 7),
        b"==" => (Equals, 6),
        b"!=" => (NotEquals, 6),
        b"&" => (BitwiseAnd, 5),
        b"^" => (BitwiseXor, 4),
        b"|" => (BitwiseOr, 3),
        b"&&" => (LogicalAnd, 2),
        b"||" => (LogicalOr, 1),
        b"=" => (Assign, ASSIGNING),
        b"*=" => (AssignMultiply, ASSIGNING),
        b"/=" => (AssignDivide, ASSIGNING),
        b"%=" => (AssignModulo, ASSIGNING),
        b"+=" => (AssignPlus, ASSIGNING),
        b"-=" => (AssignMinus, ASSIGNING),
        b"<<=" => (AssignShiftLeft, ASSIGNING),
        b">>=" => (AssignShiftRight, ASSIGNING),
        b"&=" => (AssignBitwiseAnd, ASSIGNING),
        b"^=" => (AssignBitwiseXor, ASSIGNING),
        b"|=" => (AssignBitwiseOr, ASSIGNING),
        _ => return None,
    })
}
