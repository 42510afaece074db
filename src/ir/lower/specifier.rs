//! Types from specifiers and declarators.

use lang_c::ast::{self, DeclarationSpecifier, DeclaratorKind, DerivedDeclarator, SpecifierQualifier, TypeSpecifier};
use lang_c::span::Node;

use super::Lowering;
use super::scope::{Binding, Name};
use crate::ir::types::{Length, bits_in};
use crate::ir::{BYTE, Bits, Denoted, NodeId, Type, TypeId, Usage};
use crate::syntax::{Attribute, marker};

/// Past this an array's elements count as of unknown type, since every use of it walks all its dimensions.
const MOST_DIMENSIONS: usize = 64;

/// What stands before the declarators.
#[derive(Clone, Copy, Default)]
pub(super) struct Specifiers {
    pub(super) ty: TypeId,
    pub(super) is_typedef: bool,
    pub(super) is_extern: bool,
    pub(super) is_static: bool,
    pub(super) is_inline: bool,
    pub(super) is_const: bool,
    /// At any level of a pointer, since a flag and the pointer to it are awaited alike.
    pub(super) is_volatile: bool,
    /// What a typedef asks for in place of its type's own.
    pub(super) alignment: Option<Bits>,
    /// The type is the initialiser's.
    pub(super) is_inferred: bool,
}

/// What a declarator declares.
pub(super) struct Declared<'a> {
    pub(super) name: Option<&'a Node<ast::Identifier>>,
    pub(super) ty: TypeId,
    pub(super) is_const: bool,
    /// The parameter list next to the name.
    pub(super) parameters: Option<&'a DerivedDeclarator>,
}

impl Lowering<'_> {
    pub(super) fn specifiers(&mut self, list: &[Node<DeclarationSpecifier>]) -> Specifiers {
        let mut found = self.base_type(list.iter().filter_map(|specifier| match &specifier.node {
            DeclarationSpecifier::TypeSpecifier(ty) => Some(ty),
            _ => None,
        }));
        for specifier in list {
            match &specifier.node {
                DeclarationSpecifier::StorageClass(class) => match class.node {
                    ast::StorageClassSpecifier::Typedef => found.is_typedef = true,
                    ast::StorageClassSpecifier::Extern => found.is_extern = true,
                    ast::StorageClassSpecifier::Static => found.is_static = true,
                    _ => {}
                },
                DeclarationSpecifier::Function(kind) => found.is_inline |= kind.node == ast::FunctionSpecifier::Inline,
                DeclarationSpecifier::TypeQualifier(kind) => {
                    found.is_const |= kind.node == ast::TypeQualifier::Const;
                    found.is_volatile |= may_change_unseen(&kind.node);
                }
                _ => {}
            }
        }
        found
    }

    pub(super) fn type_name(&mut self, name: &Node<ast::TypeName>) -> TypeId {
        let base = self.qualified_type(&name.node.specifiers);
        name.node.declarator.as_ref().map_or(base.ty, |declarator| self.declared(base, declarator).ty)
    }

    pub(super) fn declared<'a>(&mut self, base: Specifiers, declarator: &'a Node<ast::Declarator>) -> Declared<'a> {
        let mut declared = Declared { name: None, ty: base.ty, is_const: base.is_const, parameters: None };
        let mut level = &declarator.node;
        loop {
            let is_prefix = |part: &&Node<DerivedDeclarator>| {
                matches!(part.node, DerivedDeclarator::Pointer(_) | DerivedDeclarator::Block(_))
            };
            let suffixes = level.derived.iter().filter(|part| !is_prefix(part));
            for part in level.derived.iter().filter(is_prefix).chain(suffixes.rev()) {
                self.derive(&mut declared, &part.node);
            }
            match &level.kind.node {
                DeclaratorKind::Declarator(inner) => level = &inner.node,
                DeclaratorKind::Identifier(name) => return Declared { name: Some(name), ..declared },
                DeclaratorKind::Abstract => return declared,
            }
        }
    }

    /// A parameter's type, in which arrays and functions are pointers.
    pub(super) fn parameter<'a>(&mut self, parameter: &'a ast::ParameterDeclaration) -> Declared<'a> {
        let base = self.specifiers(&parameter.specifiers);
        let declared = match &parameter.declarator {
            Some(declarator) => self.declared(base, declarator),
            None => Declared { name: None, ty: base.ty, is_const: false, parameters: None },
        };
        Declared { ty: self.decayed(declared.ty), ..declared }
    }

    pub(super) fn decayed(&mut self, ty: TypeId) -> TypeId {
        match *self.ty(ty).kind() {
            Type::Array { element, .. } => self.pointer_to(element),
            Type::Function { .. } => self.pointer_to(ty),
            _ => ty,
        }
    }

    /// `ty` under `vector_size`, `mode` or an enum's underlying type.
    pub(super) fn resized(&mut self, ty: TypeId, attributes: &[Attribute]) -> TypeId {
        if !matches!(self.ty(ty).kind(), Type::Integer { .. } | Type::Float { .. }) {
            return ty;
        }
        // Of a `mode` and a `vector_size`, the vector's counts.
        let sizes =
            attributes.iter().filter_map(|it| if let Attribute::Size(bytes) = it { Some(*bytes) } else { None });
        match sizes.reduce(|left, right| Some(left?.max(right?))) {
            Some(Some(bytes)) => self.sized(Bits::from(bytes)),
            Some(None) => TypeId::UNKNOWN,
            None => ty,
        }
    }

    pub(super) fn sized(&mut self, bytes: Bits) -> TypeId {
        self.types.add(Type::Integer { bits: bytes.clamp(1, 1 << 20) * BYTE, is_signed: true })
    }

    fn derive<'a>(&mut self, declared: &mut Declared<'a>, part: &'a DerivedDeclarator) {
        declared.parameters = None;
        let ty = match part {
            DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                declared.is_const = qualifiers.iter().any(|qualifier| {
                    matches!(&qualifier.node, ast::PointerQualifier::TypeQualifier(kind) if kind.node == ast::TypeQualifier::Const)
                });
                Type::Pointer(declared.ty)
            }
            DerivedDeclarator::Array(array) => {
                let mut levels = std::iter::successors(Some(self.ty(declared.ty)), |ty| ty.element());
                let element = if levels.nth(MOST_DIMENSIONS).is_some() { TypeId::UNKNOWN } else { declared.ty };
                Type::Array { element, length: self.length(&array.node) }
            }
            DerivedDeclarator::Function(function) => {
                declared.parameters = Some(part);
                self.scopes.open();
                let parameters = self.unevaluated(|this| {
                    let types = function.node.parameters.iter().map(|parameter| this.parameter(&parameter.node).ty);
                    types.filter(|&ty| ty != TypeId::VOID).collect()
                });
                self.scopes.close();
                Type::Function { result: declared.ty, parameters }
            }
            DerivedDeclarator::KRFunction(_) => {
                declared.parameters = Some(part);
                Type::Function { result: declared.ty, parameters: Vec::new() }
            }
        };
        declared.ty = self.types.add(ty);
    }

    fn length(&mut self, array: &ast::ArrayDeclarator) -> Length {
        let (ast::ArraySize::VariableExpression(size) | ast::ArraySize::StaticExpression(size)) = &array.size else {
            return Length::Unknown;
        };
        let is_in_function = self.initialisers.is_some();
        let (node, constant) = if is_in_function && self.is_evaluated {
            let value = self.value(size);
            (value.node, value.constant)
        } else {
            let value = self.unevaluated(|this| this.value(size));
            // That node is thrown away, but whoever wants the length must learn that it takes one.
            (value.node.filter(|_| is_in_function).map(|_| NodeId::ENTRY), value.constant)
        };
        match (node, constant.and_then(|length| u64::try_from(length).ok())) {
            (Some(node), _) => Length::Variable(node),
            (None, Some(length)) => Length::Known(length),
            (None, None) => Length::Unknown,
        }
    }

    pub(super) fn qualified_type(&mut self, list: &[Node<SpecifierQualifier>]) -> Specifiers {
        let base = self.base_type(list.iter().filter_map(|specifier| match &specifier.node {
            SpecifierQualifier::TypeSpecifier(ty) => Some(ty),
            _ => None,
        }));
        let says_volatile = |specifier: &Node<SpecifierQualifier>| matches!(&specifier.node, SpecifierQualifier::TypeQualifier(kind) if may_change_unseen(&kind.node));
        Specifiers { is_volatile: base.is_volatile || list.iter().any(says_volatile), ..base }
    }

    fn base_type<'a>(&mut self, words: impl Iterator<Item = &'a Node<TypeSpecifier>>) -> Specifiers {
        let mut found = Specifiers::default();
        let machine = self.types.machine;
        let (mut named, mut bytes, mut longs, mut float, mut is_signed, mut parts) = (None, None, 0, None, None, 1);
        // `_Complex` alone means `_Complex double`.
        let mut is_integer = false;
        for word in words {
            is_integer |= word.node != TypeSpecifier::Complex;
            match &word.node {
                TypeSpecifier::Void => named = Some(TypeId::VOID),
                TypeSpecifier::Char => bytes = Some(1),
                TypeSpecifier::Bool => (bytes, is_signed) = (Some(1), Some(false)),
                TypeSpecifier::Short => bytes = Some(2),
                TypeSpecifier::Long => longs += 1,
                TypeSpecifier::Int => {}
                TypeSpecifier::Signed => is_signed = Some(true),
                TypeSpecifier::Unsigned => is_signed = Some(false),
                TypeSpecifier::Float => float = Some(32),
                TypeSpecifier::Double => float = Some(bits_in(machine.double)),
                TypeSpecifier::TS18661Float(kind) => float = Some(kind.width as Bits),
                TypeSpecifier::Complex => parts = 2,
                TypeSpecifier::Atomic(name) => (named, found.is_volatile) = (Some(self.type_name(name)), true),
                TypeSpecifier::Struct(record) => named = Some(self.record_type(record)),
                TypeSpecifier::Enum(enumeration) => named = Some(self.enum_type(enumeration)),
                TypeSpecifier::TypedefName(name) => named = Some(self.typedef(name, &mut found)),
                TypeSpecifier::TypeOf(of) => named = Some(self.type_of(&of.node)),
            }
        }
        let is_signed = is_signed.unwrap_or(bytes != Some(1) || machine.is_char_signed);
        let bits = bits_in(match (bytes, longs) {
            // The `short long` of compilers for PIC.
            (Some(2), 1) => 3,
            (Some(bytes), _) => bytes,
            (None, 0) => machine.int,
            (None, 1) => machine.long,
            (None, _) => 8,
        });
        found.ty = named.unwrap_or_else(|| match float {
            Some(_) if longs > 0 => self.types.add(Type::Float { bits: bits_in(machine.long_double) * parts }),
            Some(bits) => self.types.add(Type::Float { bits: bits * parts }),
            None if parts == 2 => {
                self.types.add(Type::Float { bits: 2 * if is_integer { bits } else { bits_in(machine.double) } })
            }
            None => self.types.add(Type::Integer { bits, is_signed }),
        });
        found
    }

    fn typedef(&mut self, identifier: &Node<ast::Identifier>, found: &mut Specifiers) -> TypeId {
        let name = identifier.node.name.as_str();
        if let Some(Binding::Type(ty, qualities)) = self.scopes.find(Name::Ordinary(self.tokens.spelling(identifier))) {
            self.note_use(identifier.span, qualities.declared_at.map(Denoted::DeclaredAt), Usage::Plain);
            (found.is_const, found.is_volatile) = (qualities.is_const, qualities.is_volatile);
            found.alignment = qualities.alignment;
            return ty;
        }
        if let Some(bytes) = name.strip_prefix(marker::SIZED_TYPE).and_then(|bytes| bytes.parse().ok()) {
            return self.sized(bytes);
        }
        if name == "__builtin_va_list" {
            // An array, so that a callee's `va_arg` moves its caller's list on.
            let element = self.sized(24);
            return self.types.add(Type::Array { element, length: Length::Known(1) });
        }
        found.is_inferred = name == marker::INFERRED_TYPE;
        TypeId::UNKNOWN
    }

    fn type_of(&mut self, of: &ast::TypeOf) -> TypeId {
        match of {
            ast::TypeOf::Type(name) => self.type_name(name),
            ast::TypeOf::Expression(expression) => self.measured_type(expression),
        }
    }
}

fn may_change_unseen(qualifier: &ast::TypeQualifier) -> bool {
    matches!(qualifier, ast::TypeQualifier::Volatile | ast::TypeQualifier::Atomic)
}
