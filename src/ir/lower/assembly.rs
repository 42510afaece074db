//! Inline assembly: its operands, and what its text and its clobbers say that it touches besides.

use lang_c::ast::{self, AsmStatement};
use lang_c::span::{Node, Span as TreeSpan};

use super::lvalue::{Lvalue, Operand};
use super::scope::{Binding, Name};
use super::{Lowering, Value};
use crate::ir::*;
use crate::syntax::{Attribute, Spelling, marker};

const MODEL: &str = "__asm__";
/// Instructions and directives after which any code may run, on the common processors.
const LEAVING: &[&str] = &[
    "bkpt", "bl", "blr", "blx", "call", "calll", "callq", "ebreak", "ecall", "hvc", "icall", "int", "jal", "jalr",
    "jsr", "rcall", "sc", "smc", "svc", "swi", "syscall", "sysenter", "trap", "vmcall", ".byte", ".inst", ".insn",
    ".word",
];
/// How those begin that go through a pointer with no brackets around it.
const FOLLOWING: &[&str] = &["cmps", "ins", "ld", "lods", "movs", "outs", "rep", "scas", "st"];

/// The text of an assembly statement.
struct Template<'a> {
    mnemonics: Vec<&'a str>,
    /// The words among the operands, any of which may be a variable or a function.
    words: Vec<&'a str>,
    has_brackets: bool,
}

impl Lowering<'_> {
    pub(super) fn assembly(&mut self, statement: &AsmStatement, span: TreeSpan) {
        let (text, extended) = match statement {
            AsmStatement::GnuBasic(text) => (text, None),
            AsmStatement::GnuExtended(extended) => (&extended.template, Some(extended)),
        };
        let template = Template::of(&text.node);
        let clobbers_memory = |extended: &ast::GnuExtendedAsmStatement| {
            extended.clobbers.iter().any(|clobber| clobber.node.concat().contains("memory"))
        };
        let words = template.words.iter().map(|word| Spelling::new(word));
        let names_function = words.clone().any(|word| {
            matches!(self.scopes.find(Name::Ordinary(word)), Some(Binding::Symbol(symbol)) if self.ty(self.symbols[symbol].ty).is_function())
        });
        let is_opaque = extended.is_some_and(clobbers_memory) || template.leaves() || names_function;
        let (mut values, mut outputs) = (Vec::new(), Vec::new());
        for operand in extended.iter().flat_map(|extended| &extended.outputs) {
            outputs.push(self.assembly_output(operand, is_opaque, &mut values));
        }
        for operand in extended.iter().flat_map(|extended| &extended.inputs) {
            match self.operand(&operand.node.variable_name) {
                Operand::Lvalue(lvalue) if is_in_memory(operand) => values.push(self.assembly_input(lvalue, is_opaque)),
                other => values.push(self.passed(other)),
            }
        }
        let is_volatile = extended.is_none_or(|extended| extended.qualifier.is_some() || outputs.is_empty());
        let mut names: Vec<Value> = words.map(|word| self.address_named(word)).collect();
        let mut nodes = Vec::new();
        if is_opaque {
            values.append(&mut names);
            let call = self.opaque_call("inline assembly cannot be read".to_owned(), &values);
            nodes.push(call.node);
            values = vec![Value { ty: TypeId::UNKNOWN, node: call.result, constant: None }];
        }
        let call = self.modelled_assembly([is_volatile, template.follows_pointers() && !is_opaque], &values, &names);
        let result = call.result;
        nodes.push(call.node);
        for output in outputs {
            let write = self.store(&output, result);
            self.show(&output, &[write]);
        }
        let tokens = self.tokens.range(span);
        for attribute in self.tokens.attributes(tokens.start..tokens.end.saturating_sub(1)) {
            if let Attribute::AsmLabels(labels) = attribute {
                nodes.push(self.branch_to_labels(result, &labels));
            }
        }
        self.claim_tokens(&nodes, tokens);
    }

    /// A register that is only written replaces the old value. Any other output may keep it.
    fn assembly_output(
        &mut self,
        operand: &Node<ast::GnuAsmOperand>,
        is_opaque: bool,
        values: &mut Vec<Value>,
    ) -> Lvalue {
        let lvalue = self.lvalue(&operand.node.variable_name);
        if is_in_memory(operand) {
            values.push(self.assembly_input(lvalue.clone(), is_opaque));
            return self.part_of_unknown(lvalue);
        }
        if operand.node.constraints.node.concat().contains('+') {
            values.push(self.assembly_input(lvalue.clone(), false));
        }
        lvalue
    }

    fn assembly_input(&mut self, lvalue: Lvalue, by_address: bool) -> Value {
        if by_address {
            return self.address_of(lvalue);
        }
        let read = self.load(&lvalue);
        self.show(&lvalue, &[read]);
        Value::computed(lvalue.ty, read)
    }

    /// Only the linker can tell whether another file, or the rest of this one, defines it.
    fn address_named(&mut self, word: Spelling) -> Value {
        let symbol = match self.scopes.find(Name::Ordinary(word)) {
            Some(Binding::Symbol(symbol)) => symbol,
            _ => self.linked_symbol(word, TypeId::UNKNOWN),
        };
        self.address_of(self.lvalue_at(Base::Symbol(symbol), self.symbols[symbol].ty))
    }

    /// Calls the model of assembly, which says what its arguments are.
    fn modelled_assembly(&mut self, flags: [bool; 2], operands: &[Value], names: &[Value]) -> &Call {
        let ty = self.types.add(Type::Function { result: TypeId::UNKNOWN, parameters: Vec::new() });
        let model = self.linked_symbol(Spelling::new(MODEL), ty);
        let code = &mut self.body.code;
        let operands = code.compute(Carry::Same, TypeId::UNKNOWN, operands.iter().filter_map(|value| value.node));
        let flag = |flag: bool| Argument { constant: Some(flag.into()), ..code.argument(TypeId::INT, None) };
        let mut arguments = flags.map(flag).to_vec();
        arguments.push(code.argument(TypeId::UNKNOWN, Some(operands)));
        arguments.extend(names.iter().map(|name| code.argument(name.ty, name.node)));
        let call = code.call(Callee::Symbol(model), arguments, TypeId::UNKNOWN, Manner::Plain);
        &code.function.calls[call]
    }
}

fn is_in_memory(operand: &Node<ast::GnuAsmOperand>) -> bool {
    operand.node.constraints.node.concat().contains(['m', 'o', 'g', 'Q', 'V', 'A'])
}

impl<'a> Template<'a> {
    /// `parts` are string literals as written. A statement may run on from one into the next.
    fn of(parts: &'a [String]) -> Self {
        let mut template = Self { mnemonics: Vec::new(), words: Vec::new(), has_brackets: false };
        let mut is_at_mnemonic = true;
        for mut rest in parts.iter().map(|part| part.trim_matches('"')) {
            while let Some(first) = rest.chars().next() {
                let word_length =
                    |text: &str| text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
                let after_first = &rest[first.len_utf8()..];
                let length = match first {
                    '\\' => 1 + after_first.chars().next().map_or(0, char::len_utf8),
                    '%' if after_first.starts_with('[') => rest.find(']').map_or(rest.len(), |end| end + 1),
                    '%' | '.' => 1 + word_length(after_first),
                    _ => word_length(rest).max(first.len_utf8()),
                };
                let (token, after) = rest.split_at(length);
                rest = after;
                match first {
                    _ if matches!(token, "\\n" | ";" | ":") => is_at_mnemonic = true,
                    '(' | '[' | '@' => template.has_brackets = true,
                    _ if !first.is_alphabetic() && first != '_' && first != '.' => {}
                    _ if std::mem::take(&mut is_at_mnemonic) => template.mnemonics.push(token),
                    '.' => {}
                    // Some platforms put `_` before each name of C's.
                    _ => template.words.extend([token].into_iter().chain(token.strip_prefix('_'))),
                }
            }
        }
        template.words.retain(|word| !word.is_empty());
        template.words.sort_unstable();
        template.words.dedup();
        template
    }

    fn leaves(&self) -> bool {
        let is_leaving = |mnemonic: &&str| LEAVING.iter().any(|known| mnemonic.eq_ignore_ascii_case(known));
        self.mnemonics.iter().any(is_leaving)
            || self.mnemonics.iter().chain(&self.words).any(|&word| word == marker::UNKNOWN_ASSEMBLY)
    }

    fn follows_pointers(&self) -> bool {
        let follows = |mnemonic: &&str| FOLLOWING.iter().any(|start| mnemonic.to_lowercase().starts_with(start));
        self.has_brackets || self.mnemonics.iter().any(follows)
    }
}
