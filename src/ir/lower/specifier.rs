//! Types from specifiers and declarators.

use lang_c::ast::{self, DeclarationSpecifier, DeclaratorKind, DerivedDeclarator, SpecifierQualifier, TypeSpecifier};
use lang_c::span::Node;

use super::scope::{Binding, Name};
use super::{Lowering, Value};
use crate::ir::types::{Length, Member};
use crate::ir::{BYTE, Bits, Type, TypeId};
use crate::syntax::{Attribute, marker, written_name};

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

impl<'a> Lowering<'a> {
    pub(super) fn specifiers(&mut self, list: &'a [Node<DeclarationSpecifier>]) -> Specifiers {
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
                DeclarationSpecifier::TypeQualifier(kind) => found.is_const |= kind.node == ast::TypeQualifier::Const,
                _ => {}
            }
        }
        found
    }

    pub(super) fn type_name(&mut self, name: &'a Node<ast::TypeName>) -> TypeId {
        let base = self.qualified_type(&name.node.specifiers);
        name.node.declarator.as_ref().map_or(base.ty, |declarator| self.declared(base, declarator).ty)
    }

    pub(super) fn declared(&mut self, base: Specifiers, declarator: &'a Node<ast::Declarator>) -> Declared<'a> {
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
    pub(super) fn parameter(&mut self, parameter: &'a ast::ParameterDeclaration) -> Declared<'a> {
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
    pub(super) fn resized(&mut self, ty: TypeId, mut attributes: impl Iterator<Item = &'a Attribute>) -> TypeId {
        if !matches!(self.ty(ty).kind(), Type::Integer { .. } | Type::Float { .. }) {
            return ty;
        }
        match attributes.find(|attribute| matches!(attribute, Attribute::Size(_))) {
            Some(Attribute::Size(Some(bytes))) => self.sized(Bits::from(*bytes)),
            Some(_) => TypeId::UNKNOWN,
            None => ty,
        }
    }

    fn sized(&mut self, bytes: Bits) -> TypeId {
        self.types.add(Type::Integer { bits: bytes.clamp(1, 1 << 20) * BYTE, is_signed: true })
    }

    fn derive(&mut self, declared: &mut Declared<'a>, part: &'a DerivedDeclarator) {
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

    fn length(&mut self, array: &'a ast::ArrayDeclarator) -> Length {
        let (ast::ArraySize::VariableExpression(size) | ast::ArraySize::StaticExpression(size)) = &array.size else {
            return Length::Unknown;
        };
        let is_in_function = self.is_evaluated && self.initialisers.is_some();
        let value = if is_in_function { self.value(size) } else { Value::constant(TypeId::SIZE, self.evaluate(size)) };
        match (value.node, value.constant.and_then(|length| u64::try_from(length).ok())) {
            (Some(node), _) => Length::Variable(node),
            (None, Some(length)) => Length::Known(length),
            (None, None) => Length::Unknown,
        }
    }

    fn qualified_type(&mut self, list: &'a [Node<SpecifierQualifier>]) -> Specifiers {
        self.base_type(list.iter().filter_map(|specifier| match &specifier.node {
            SpecifierQualifier::TypeSpecifier(ty) => Some(ty),
            _ => None,
        }))
    }

    fn base_type(&mut self, words: impl Iterator<Item = &'a Node<TypeSpecifier>>) -> Specifiers {
        let mut found = Specifiers::default();
        let (mut named, mut bits, mut float, mut is_signed, mut parts) = (None, 32, None, true, 1);
        for word in words {
            match &word.node {
                TypeSpecifier::Void => named = Some(TypeId::VOID),
                TypeSpecifier::Char => bits = BYTE,
                TypeSpecifier::Bool => (bits, is_signed) = (BYTE, false),
                TypeSpecifier::Short => bits = 16,
                TypeSpecifier::Long => bits = 64,
                TypeSpecifier::Int | TypeSpecifier::Signed => {}
                TypeSpecifier::Unsigned => is_signed = false,
                TypeSpecifier::Float => float = Some(32),
                TypeSpecifier::Double => float = Some(64),
                TypeSpecifier::TS18661Float(kind) => float = Some(kind.width as Bits),
                TypeSpecifier::Complex => parts = 2,
                TypeSpecifier::Atomic(name) => named = Some(self.type_name(name)),
                TypeSpecifier::Struct(record) => named = Some(self.record_type(record)),
                TypeSpecifier::Enum(enumeration) => named = Some(self.enum_type(enumeration)),
                TypeSpecifier::TypedefName(name) => named = Some(self.typedef(&name.node.name, &mut found)),
                TypeSpecifier::TypeOf(of) => named = Some(self.type_of(&of.node)),
            }
        }
        found.ty = named.unwrap_or_else(|| match float {
            Some(64) if bits == 64 => self.types.add(Type::Float { bits: 128 * parts }),
            Some(bits) => self.types.add(Type::Float { bits: bits * parts }),
            None if parts == 2 => self.types.add(Type::Float { bits: 128 }),
            None => self.types.add(Type::Integer { bits, is_signed }),
        });
        found
    }

    fn typedef(&mut self, name: &'a str, found: &mut Specifiers) -> TypeId {
        if let Some(Binding::Type(ty, is_const)) = self.scopes.find(Name::Ordinary(name)) {
            found.is_const = is_const;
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

    fn type_of(&mut self, of: &'a ast::TypeOf) -> TypeId {
        match of {
            ast::TypeOf::Type(name) => self.type_name(name),
            ast::TypeOf::Expression(expression) => self.expression_type(expression),
        }
    }

    fn enum_type(&mut self, enumeration: &'a Node<ast::EnumType>) -> TypeId {
        let ast::EnumType { identifier, enumerators } = &enumeration.node;
        let tag = identifier.as_ref().map(|tag| Name::Tag(&tag.node.name));
        if let (Some(Binding::Type(ty, _)), []) = (tag.and_then(|tag| self.scopes.find(tag)), &enumerators[..]) {
            return ty;
        }
        let (mut next, mut widest) = (Some(0), 0);
        for enumerator in enumerators {
            let value = enumerator.node.expression.as_ref().map_or(next, |expression| self.evaluate(expression));
            self.scopes.bind(Name::Ordinary(&enumerator.node.identifier.node.name), Binding::Enumerator(value));
            widest = widest.max(value.map_or(0, i128::unsigned_abs));
            next = value.and_then(|value| value.checked_add(1));
        }
        let attributes = self.tokens.attributes(self.tokens.range(enumeration.span));
        let least = if attributes.clone().any(|attribute| *attribute == Attribute::Packed) { 1 } else { 4 };
        let bytes = [1, 2, 4].into_iter().find(|&bytes| bytes >= least && widest >> (bytes * BYTE) == 0);
        let natural = self.sized(bytes.unwrap_or(8));
        let ty = self.resized(natural, attributes);
        if let Some(tag) = tag {
            self.scopes.bind(tag, Binding::Type(ty, false));
        }
        ty
    }

    fn record_type(&mut self, record: &'a Node<ast::StructType>) -> TypeId {
        let ast::StructType { kind, identifier, declarations } = &record.node;
        let tag = identifier.as_ref().map(|tag| tag.node.name.as_str());
        let earlier = tag.and_then(|tag| match declarations {
            Some(_) => self.scopes.find_innermost(Name::Tag(tag)),
            None => self.scopes.find(Name::Tag(tag)),
        });
        let ty = match earlier {
            Some(Binding::Type(ty, _)) if declarations.is_none() || self.ty(ty).members().is_none() => ty,
            _ => {
                let id = self.types.declare_record(tag.map(str::to_owned), kind.node == ast::StructKind::Union);
                self.types.add(Type::Record(id))
            }
        };
        if let Some(tag) = tag {
            self.scopes.bind(Name::Tag(tag), Binding::Type(ty, false));
        }
        if let (Some(fields), &Type::Record(id)) = (declarations, self.ty(ty).kind()) {
            let members = self.unevaluated(|this| fields.iter().flat_map(|field| this.members(field)).collect());
            let whole = self.tokens.range(record.span);
            let body = fields.first().map_or(whole.end, |field| self.tokens.first(field.span));
            let around = self.tokens.attributes(whole.start..body.saturating_sub(1));
            let (alignment, is_packed) = alignment_in(around.chain(self.tokens.attributes(whole.end..whole.end)));
            let pack = if is_packed { Some(BYTE) } else { self.tokens.pack().map(|bytes| Bits::from(bytes) * BYTE) };
            // A broken file can define a struct inside itself, which must not make a type without end.
            if self.ty(ty).members().is_none() {
                self.types.complete(id, members, pack, alignment.unwrap_or(BYTE));
            }
        }
        ty
    }

    fn members(&mut self, declaration: &'a Node<ast::StructDeclaration>) -> Vec<Member> {
        let ast::StructDeclaration::Field(field) = &declaration.node else { return Vec::new() };
        let base = self.qualified_type(&field.node.specifiers);
        let unnamed = |ty| Member { name: None, declared_at: None, ty, offset: 0, width: None, alignment: None };
        if field.node.declarators.is_empty() {
            return self.ty(base.ty).members().map(|_| unnamed(base.ty)).into_iter().collect();
        }
        let whole = self.tokens.range(field.span);
        let attributes = self.tokens.attributes(whole.start..whole.end.saturating_sub(1));
        let (asked, is_packed) = alignment_in(attributes.clone());
        let member = |item: &'a Node<ast::StructDeclarator>| {
            let declared = item.node.declarator.as_ref().map(|declarator| self.declared(base, declarator));
            let name = declared.as_ref().and_then(|declared| declared.name);
            let ty = declared.map_or(base.ty, |declared| declared.ty);
            let ty = self.resized(ty, attributes.clone());
            let ty = if self.holds_incomplete_record(ty) { TypeId::UNKNOWN } else { ty };
            let width = item.node.bit_width.as_ref().and_then(|width| u16::try_from(self.evaluate(width)?).ok());
            Member {
                name: name.map(|name| written_name(&name.node.name).into_owned()),
                declared_at: name.and_then(|name| self.tokens.origin(self.tokens.first(name.span))),
                width: width.map(Bits::from),
                alignment: if is_packed { Some(BYTE) } else { asked.map(|asked| asked.max(self.ty(ty).alignment())) },
                ..unnamed(ty)
            }
        };
        field.node.declarators.iter().map(member).collect()
    }

    /// As happens where a header is missing.
    pub(super) fn holds_incomplete_record(&self, ty: TypeId) -> bool {
        let innermost = std::iter::successors(Some(self.ty(ty)), |ty| ty.element()).last();
        innermost.and_then(|ty| ty.record()).is_some_and(|record| record.members.is_none())
    }
}

/// The alignment that attributes ask for, and whether they pack.
fn alignment_in<'a>(attributes: impl Iterator<Item = &'a Attribute>) -> (Option<Bits>, bool) {
    attributes.fold((None, false), |(alignment, is_packed), attribute| match attribute {
        Attribute::Aligned(bytes) => (alignment.max(Some(Bits::from(bytes.unwrap_or(8)).max(1) * BYTE)), is_packed),
        Attribute::Packed => (alignment, true),
        _ => (alignment, is_packed),
    })
}
