//! Registers, variables that are placed on them, and memory that changes behind the program's back.

use std::ops::Range;

use lang_c::ast::{self, BinaryOperator, Expression};
use lang_c::span::Node;

use super::Lowering;
use super::lvalue::{Lvalue, Operand};
use crate::ir::*;
use crate::syntax::{Attribute, Spelling};

/// Numbers outside this are marks, such as `(char *)1` and `(void *)-1`.
const DEVICE_ADDRESSES: Range<u32> = 0x10..0xFFFF_FF00;
/// An 8051's registers are not the memory that has the same addresses.
const REGISTER_SPACE: Bits = 1 << 40;

/// Where a pointer to `pointee` that is made of `number` points.
pub(super) fn numbered(number: i128, pointee: TypeId) -> Base {
    let address = u32::try_from(number).ok().filter(|it| DEVICE_ADDRESSES.contains(it) && pointee != TypeId::VOID);
    address.map_or(Base::Absolute, Base::Device)
}

impl Lowering<'_> {
    /// The placement that attributes give a variable. That of an `sfr` or an `sbit` may be in its initialiser.
    pub(super) fn placement(
        &mut self,
        ty: TypeId,
        attributes: &[Attribute],
        initialiser: Option<&Node<ast::Initializer>>,
    ) -> Option<Placement> {
        let is_bit = attributes.contains(&Attribute::RegisterBit);
        let is_register = is_bit || attributes.contains(&Attribute::Register);
        let given = attributes
            .iter()
            .find_map(|it| if let Attribute::At(address) = it { Some(Bits::from(*address)) } else { None });
        let size = self.ty(ty).size().max(BYTE);
        if !is_register {
            return Some(Placement::At { start: given? * BYTE, size });
        }
        let address = match initialiser.map(|initialiser| &initialiser.node) {
            Some(ast::Initializer::Expression(expression)) => match &expression.node {
                Expression::BinaryOperator(xor) if xor.node.operator.node == BinaryOperator::BitwiseXor => {
                    return self.bit_of(&xor.node.lhs, &xor.node.rhs);
                }
                _ => self.number(expression)?,
            },
            _ => given?,
        };
        // A bit's address is its register's with the bit's number in the lowest three bits.
        Some(match is_bit {
            true => Placement::At { start: REGISTER_SPACE + (address & !7) * BYTE + (address & 7), size: 1 },
            false => Placement::At { start: REGISTER_SPACE + address * BYTE, size },
        })
    }

    /// Keil's `P1 ^ 3` and `0x90 ^ 3`.
    fn bit_of(&mut self, register: &Node<Expression>, bit: &Node<Expression>) -> Option<Placement> {
        let bit = self.number(bit);
        let start = match self.unevaluated(|this| this.operand(register)) {
            Operand::Lvalue(Lvalue { place: Place { base: Base::Symbol(symbol), .. }, .. }) => {
                match (self.symbols[symbol].placement, bit) {
                    (Some(Placement::At { start, .. }), Some(_)) => start,
                    _ => return Some(Placement::Within(symbol)),
                }
            }
            _ => REGISTER_SPACE + self.number(register)? * BYTE,
        };
        Some(Placement::At { start: start + bit?, size: 1 })
    }

    fn number(&mut self, expression: &Node<Expression>) -> Option<Bits> {
        u32::try_from(self.unevaluated(|this| this.value(expression)).constant?).ok().map(Bits::from)
    }

    /// Where a vendor's header is missing, `PORTAbits` and `P1OUT_bit` are the bits of `PORTA` and `P1OUT`.
    pub(super) fn place_undeclared_bits(&mut self, name: &str, symbol: SymbolId) {
        let register = name.strip_suffix("bits").or(name.strip_suffix("_bit"));
        if let Some(register) =
            register.filter(|it| !it.is_empty() && !it.bytes().any(|byte| byte.is_ascii_lowercase()))
        {
            let register = self.linked_symbol(Spelling::new(register), TypeId::UNKNOWN);
            self.symbols[symbol].placement = Some(Placement::Within(register));
        }
    }

    /// Whether the program gives its address as a number, or a header that is missing would have.
    pub(super) fn is_register(&self, lvalue: &Lvalue) -> bool {
        let is_undeclared = |symbol: SymbolId| self.symbols[symbol].declarator.is_none();
        self.is_numbered(lvalue) || matches!(self.root_of(lvalue), Base::Symbol(symbol) if is_undeclared(symbol))
    }

    pub(super) fn is_numbered(&self, lvalue: &Lvalue) -> bool {
        match (lvalue.place.base, self.root_of(lvalue)) {
            (Base::Symbol(symbol), _) => self.symbols[symbol].placement.is_some(),
            (_, root) => matches!(root, Base::Device(_)),
        }
    }

    /// The base that a place's pointer was made from, as far as the expression shows.
    fn root_of(&self, lvalue: &Lvalue) -> Base {
        let function = &self.body.code.function;
        let further = |base: &Base| match *base {
            Base::Pointer(node) => function.place_of(self.uncast(node)).map(|place| place.base),
            _ => None,
        };
        std::iter::successors(Some(lvalue.place.base), further).last().unwrap_or(lvalue.place.base)
    }

    fn uncast(&self, node: NodeId) -> NodeId {
        let function = &self.body.code.function;
        let operand = |&node: &NodeId| match function.nodes[node].op {
            Op::Compute(carry) if carry != Carry::Nothing => function.values(node).last(),
            _ => None,
        };
        std::iter::successors(Some(node), operand).last().unwrap_or(node)
    }

    /// A device that is given an address by `write` may call the function there, or fill the buffer there.
    /// Returns the write of that buffer.
    pub(super) fn hand_to_device(&mut self, write: NodeId) -> Option<NodeId> {
        let value = self.uncast(self.body.code.function.values(write).last()?);
        let pointee = self.ty(self.body.code.function.nodes[value].ty).pointee()?;
        if pointee.is_function() {
            self.install_handlers(value);
            return None;
        }
        let buffer = Place::new(Base::Pointer(value), Extent::Rest);
        Some(self.body.code.write(buffer, TypeId::UNKNOWN, &[write], None))
    }

    /// Code without a body may run the callbacks that it was given just before a volatile flag is read.
    pub(super) fn wait_for_callbacks(&mut self, lvalue: &Lvalue) {
        let may_be_awaited = matches!(lvalue.place.base, Base::Symbol(_)) || self.body.loops > 0;
        if lvalue.is_volatile && may_be_awaited && self.initialisers.is_some() && !self.is_numbered(lvalue) {
            self.body.code.call(Callee::Callbacks, Vec::new(), TypeId::VOID, Manner::Plain);
        }
    }
}
