//! Calls, and the builtins that look like them.

use lang_c::ast::{self, Expression};
use lang_c::span::Node;

use super::format::{FormatString, is_printer};
use super::lvalue::Operand;
use super::scope::{Binding, Name};
use super::{Lowering, Value};
use crate::ir::*;
use crate::syntax::{Blindness, Spelling, marker};

impl Lowering<'_> {
    pub(super) fn call(&mut self, call: &Node<ast::CallExpression>) -> Value {
        let ast::CallExpression { callee: target, arguments: expressions } = &call.node;
        if let Expression::Identifier(name) = &target.node {
            if let Some(value) = self.builtin(&name.node.name, expressions) {
                return value;
            }
            self.declare_implicitly(self.tokens.spelling(name));
        }
        let first = self.body.code.next_node();
        let (callee, ty, mention) = match self.operand(target) {
            Operand::Lvalue(lvalue)
                if self.ty(lvalue.ty).is_function()
                    && let Base::Symbol(symbol) = lvalue.place.base =>
            {
                (Callee::Symbol(symbol), lvalue.ty, lvalue.mentions.first().copied())
            }
            operand => {
                let pointer = self.passed(operand);
                let opaque = || Callee::Opaque("code at a fixed address is called".to_owned());
                (pointer.node.map_or_else(opaque, Callee::Pointer), pointer.ty, None)
            }
        };
        let function = self.ty(ty).pointee().map_or(ty, |pointee| pointee.id);
        self.last_measured = None;
        let mut arguments = Vec::with_capacity(expressions.len());
        for (index, expression) in expressions.iter().enumerate() {
            let second = self.body.code.next_node();
            let expected = match self.ty(function).kind() {
                Type::Function { parameters, .. } => parameters.get(index).copied(),
                _ => None,
            };
            arguments.push(self.argument(expression, expected));
            self.unsequenced(first, second);
        }
        if matches!(callee, Callee::Symbol(symbol) if is_printer(&self.symbols[symbol].name)) {
            self.pass_addresses_as_numbers(function, expressions, &arguments);
        }
        if matches!(callee, Callee::Symbol(symbol) if self.symbols[symbol].name.ends_with("scanf"))
            && let Some(format) =
                expressions.iter().find(|it| FormatString::of(&it.node).is_some_and(|it| !it.addresses.is_empty()))
        {
            self.blind_spots.extend(self.origin_of(format.span).map(|place| (Blindness::PointerFromText, place)));
        }
        let result = self.ty(ty).result().map_or(TypeId::UNKNOWN, |result| result.id);
        let never_returns = matches!(callee, Callee::Symbol(symbol) if self.symbols[symbol].never_returns);
        let id = self.body.code.call(callee, arguments, result, Manner::Plain);
        let made = &mut self.body.code.function.calls[id];
        (made.never_returns, made.allocates) = (never_returns, self.last_measured);
        made.is_told_size = self.last_measured.is_some();
        let (node, value) = (made.node, made.result);
        self.claim(node, call.span);
        if let Some(pending) = mention {
            [Some(node), value].into_iter().flatten().for_each(|node| self.mention(pending, node));
        }
        Value { ty: result, node: value, constant: None }
    }

    /// A list holds the values of all the variable arguments at once.
    pub(super) fn next_variable_argument(&mut self, next: &ast::VaArgExpression) -> Value {
        let ty = self.type_name(&next.type_name);
        let list = self.variable_argument_list(&next.va_list);
        let read = self.load(&list);
        let write = self.store(&list, Some(read));
        self.show(&list, &[read, write]);
        Value::computed(ty, self.body.code.compute(Carry::Same, ty, [read]))
    }

    /// Calls code that cannot be looked into. `why` starts the note that says so.
    pub(super) fn opaque_call(&mut self, why: String, values: &[Value]) -> &Call {
        let arguments = values.iter().map(|value| self.body.code.argument(value.ty, value.node)).collect();
        let call = self.body.code.call(Callee::Opaque(why), arguments, TypeId::UNKNOWN, Manner::Plain);
        &self.body.code.function.calls[call]
    }

    fn argument(&mut self, expression: &Node<Expression>, expected: Option<TypeId>) -> Argument {
        let operand = self.operand(expression);
        let is_number = expected.is_some_and(|ty| self.ty(ty).is_integer());
        let apart = self.apart(&operand);
        let given = match &apart {
            Some(apart) => self.together(apart),
            None if is_number => self.rvalue(operand),
            None => self.passed(operand),
        };
        let mut value = expected.map_or(given, |ty| self.converted(given, ty));
        if FormatString::of(&expression.node).is_some_and(|format| format.prints_errno) {
            // It is read here, so that the program's own wrappers of `syslog` are followed too.
            let errno = self.linked_symbol(Spelling::new("errno"), TypeId::INT);
            let errno = self.load(&self.lvalue_at(Base::Symbol(errno), TypeId::INT));
            value.node = Some(self.body.code.compute(Carry::Same, value.ty, value.node.into_iter().chain([errno])));
        }
        // A library model takes sizes from the type as it was written.
        let argument = self.body.code.argument(given.ty, value.node);
        self.claim(argument.node, expression.span);
        apart.iter().for_each(|apart| self.note_split(argument.node, apart));
        Argument { constant: given.constant.map(|number| number as u64), ..argument }
    }

    /// So that a model does not look behind what `%p` prints.
    fn pass_addresses_as_numbers(
        &mut self,
        function: TypeId,
        expressions: &[Node<Expression>],
        arguments: &[Argument],
    ) {
        let Type::Function { parameters, .. } = self.ty(function).kind() else { return };
        let at = parameters.len().saturating_sub(1);
        let Some(format) = expressions.get(at).and_then(|format| FormatString::of(&format.node)) else { return };
        for argument in format.addresses.iter().filter_map(|index| arguments.get(at + 1 + index)) {
            self.body.code.function.nodes[argument.node].ty = TypeId::SIZE;
        }
    }

    fn declare_implicitly(&mut self, name: Spelling) {
        if self.scopes.find(Name::Ordinary(name)).is_none() {
            let ty = self.types.add(Type::Function { result: TypeId::UNKNOWN, parameters: Vec::new() });
            let symbol = self.linked_symbol(name, ty);
            self.scopes.bind(Name::Ordinary(name), Binding::Symbol(symbol));
        }
    }

    /// The builtins that are no functions. The others have library models.
    fn builtin(&mut self, name: &str, arguments: &[Node<Expression>]) -> Option<Value> {
        Some(match (name, arguments) {
            (marker::LABEL_ADDRESS, [Node { node: Expression::Identifier(label), .. }]) => self.label_address(label),
            (marker::COMPUTED_GOTO, [target]) => self.computed_goto(target),
            (marker::UNREADABLE, mentioned) => {
                let values: Vec<Value> = mentioned.iter().map(|operand| self.value(operand)).collect();
                let call = self.opaque_call("some code could not be parsed".to_owned(), &values);
                Value { ty: TypeId::UNKNOWN, node: call.result, constant: None }
            }
            (
                "__builtin_expect" | "__builtin_expect_with_probability" | "__builtin_assume_aligned",
                [first, rest @ ..],
            ) => {
                let value = self.value(first);
                rest.iter().for_each(|hint| _ = self.value(hint));
                value
            }
            ("__builtin_constant_p" | "__builtin_classify_type" | "__builtin_object_size", _) => {
                Value::constant(TypeId::INT, None)
            }
            ("__builtin_va_start" | "__builtin_c23_va_start", [list, ..]) => self.fill_list(list, self.body.rest),
            ("__builtin_va_copy", [list, source]) => {
                let source = self.variable_argument_list(source);
                let value = self.rvalue(Operand::Lvalue(source));
                self.fill_list(list, value.node)
            }
            ("__builtin_va_end", _) => {
                Value::computed(TypeId::VOID, self.body.code.node(Op::Declare, TypeId::VOID, []))
            }
            ("__builtin_va_arg_pack", []) => Value { ty: TypeId::UNKNOWN, node: self.body.rest, constant: None },
            _ => return None,
        })
    }

    fn fill_list(&mut self, list: &Node<Expression>, values: Option<NodeId>) -> Value {
        let list = self.variable_argument_list(list);
        let write = self.store(&list, values);
        self.show(&list, &[write]);
        Value::computed(TypeId::VOID, write)
    }

    fn variable_argument_list(&mut self, list: &Node<Expression>) -> super::lvalue::Lvalue {
        match self.operand(list) {
            Operand::Lvalue(lvalue) if lvalue.ty == TypeId::UNKNOWN => lvalue,
            operand => {
                let mut lvalue = self.dereference(operand);
                lvalue.tokens = self.tokens.range(list.span);
                lvalue
            }
        }
    }
}
