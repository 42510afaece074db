//! Structs and unions, and what attributes say of their layout.

use std::num::NonZeroU32;

use lang_c::ast;
use lang_c::span::Node;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::Lowering;
use super::scope::{Binding, Name, Qualities};
use super::specifier::Specifiers;
use crate::ir::{BYTE, Bits, Denoted, Member, NameDeclaration, NameKind, NodeId, Type, TypeId, Usage};
use crate::source::Span;
use crate::syntax::{Attribute, Spelling};

/// A larger struct, as generated code has them, gets an index of its members.
const MOST_MEMBERS_SEARCHED: usize = 256;

/// What attributes ask for.
#[derive(Clone, Copy, Default)]
pub(super) struct Packing {
    pub(super) alignment: Option<Bits>,
    is_packed: bool,
}

impl Packing {
    pub(super) fn of(attributes: &[Attribute]) -> Self {
        attributes.iter().fold(Self::default(), |packing, attribute| match attribute {
            Attribute::Aligned(bytes) => {
                let asked = Bits::from(bytes.unwrap_or(8)).max(1) * BYTE;
                Self { alignment: packing.alignment.max(Some(asked)), ..packing }
            }
            Attribute::Packed => Self { is_packed: true, ..packing },
            _ => packing,
        })
    }
}

impl Lowering<'_> {
    pub(super) fn record_type(&mut self, record: &Node<ast::StructType>) -> TypeId {
        let ast::StructType { kind, identifier, declarations } = &record.node;
        let tag = identifier.as_ref().map(|tag| self.tokens.spelling(tag));
        let earlier = tag.and_then(|tag| match declarations {
            Some(_) => self.scopes.find_innermost(Name::Tag(tag)),
            None => self.scopes.find(Name::Tag(tag)),
        });
        let ty = match earlier {
            Some(Binding::Type(ty, _)) if declarations.is_none() || self.ty(ty).members().is_none() => ty,
            _ => {
                let id = self
                    .types
                    .declare_record(tag.map(|tag| tag.text().to_owned()), kind.node == ast::StructKind::Union);
                self.types.add(Type::Record(id))
            }
        };
        if let Some(tag) = tag {
            self.scopes.bind(Name::Tag(tag), Binding::Type(ty, Qualities::default()));
        }
        if let (Some(name), None) = (identifier, declarations) {
            self.note_use(name.span, Some(Denoted::Record(ty)), Usage::Plain);
        }
        if let (Some(fields), &Type::Record(id)) = (declarations, self.ty(ty).kind()) {
            let whole = self.tokens.range(record.span);
            let body = fields.first().map_or(whole.end, |field| self.tokens.first(field.span));
            let around = self.tokens.attributes(whole.start..body.saturating_sub(1));
            let Packing { alignment, is_packed } =
                Packing::of(&[around, self.tokens.attributes(whole.end..whole.end)].concat());
            let name = self.origin_of(identifier.as_ref().map_or(kind.span, |tag| tag.span));
            self.naming.records.extend(name.map(|name| (ty, name)));
            self.note_declaration(
                identifier.as_ref().and_then(|tag| self.declaration_at(tag.span, NameKind::Tag)),
                &[],
            );
            let all = |this: &mut Self| fields.iter().flat_map(|field| this.members(field, name, is_packed)).collect();
            let mut members: Vec<Member> = self.unevaluated(all);
            // GNU C lets a member have a variable length, which is computed here.
            if members.iter().any(|member| self.is_variably_modified(member.ty)) {
                members = if self.is_evaluated { all(self) } else { members };
                let lengths = members.iter().flat_map(|member| self.variable_lengths(member.ty));
                self.record_lengths.insert(ty, lengths.chain((!self.is_evaluated).then_some(NodeId::ENTRY)).collect());
            }
            self.scopes.note_definition();
            self.naming.last_body = body..whole.end;
            let pack = self.tokens.pack().map(|bytes| Bits::from(bytes) * BYTE);
            // A broken file can define a struct inside itself, which must not make a type without end.
            if self.ty(ty).members().is_none() {
                if members.len() > MOST_MEMBERS_SEARCHED {
                    let names = members.iter().enumerate().filter_map(|(index, it)| Some((it.name?, index)));
                    self.member_indices.insert(ty, names.collect());
                }
                self.types.complete(id, members, pack, alignment.unwrap_or(BYTE));
                if !self.tokens.is_system() {
                    self.types.mark_as_own(id);
                }
            }
        }
        ty
    }

    /// `holder` is the name of their struct.
    fn members(
        &mut self,
        declaration: &Node<ast::StructDeclaration>,
        holder: Option<Span>,
        is_packed: bool,
    ) -> Vec<Member> {
        let ast::StructDeclaration::Field(field) = &declaration.node else { return Vec::new() };
        let base = self.qualified_type(&field.node.specifiers);
        let unnamed = |ty| Member {
            name: None,
            declared_at: None,
            ty,
            offset: 0,
            width: None,
            alignment: is_packed.then_some(NonZeroU32::MIN),
            is_volatile: base.is_volatile,
        };
        let whole = self.tokens.range(field.span);
        let Some(first) = field.node.declarators.first() else {
            let declared = self.declaration_at(field.span, NameKind::Variable);
            self.note_declaration(declared.map(|it| NameDeclaration { holder, ..it }), &[whole]);
            return self.ty(base.ty).members().map(|_| unnamed(base.ty)).into_iter().collect();
        };
        let head = whole.start..self.tokens.first(first.span);
        let attributes = self.tokens.attributes(whole.start..whole.end.saturating_sub(1));
        let asked = Packing::of(&attributes);
        let member = |item: &Node<ast::StructDeclarator>| {
            let declared = item.node.declarator.as_ref().map(|declarator| self.declared(base, declarator));
            let name = declared.as_ref().and_then(|declared| declared.name);
            let ty = declared.map_or(base.ty, |declared| declared.ty);
            let ty = self.resized(ty, &attributes);
            let ty = if self.holds_incomplete_record(ty) { TypeId::UNKNOWN } else { ty };
            let width = item.node.bit_width.as_ref().and_then(|width| u16::try_from(self.evaluate(width)?).ok());
            let holder = holder.filter(|_| self.ty(ty).pointee().is_none());
            let noted = name.and_then(|name| self.declaration_at(name.span, NameKind::Member));
            let parts = [head.clone(), self.tokens.range(item.span)];
            self.note_declaration(noted.map(|it| NameDeclaration { holder, ..it }), &parts);
            let unasked = if is_packed || asked.is_packed { Some(BYTE) } else { self.typedef_alignment(base, ty) };
            let alignment = asked.alignment.map(|asked| asked.max(unasked.unwrap_or(self.ty(ty).alignment())));
            Member {
                name: name.map(|name| self.tokens.spelling(name).written()),
                declared_at: name.and_then(|name| self.tokens.origin(self.tokens.first(name.span))),
                width,
                alignment: alignment.or(unasked).and_then(|bits| NonZeroU32::new(u32::try_from(bits / BYTE).ok()?)),
                ..unnamed(ty)
            }
        };
        field.node.declarators.iter().map(member).collect()
    }

    /// The indices of the members that lead to `name`, through anonymous ones.
    pub(super) fn path_to(&self, record: TypeId, name: &Node<ast::Identifier>) -> Option<SmallVec<[usize; 2]>> {
        let name = self.tokens.spelling(name).written();
        let indexed = self.member_indices.get(&record).and_then(|indices| indices.get(&name));
        indexed.map(|&index| smallvec![index]).or_else(|| self.search_members(record, name, &mut FxHashSet::default()))
    }

    pub(super) fn member_named(&self, record: TypeId, name: &Node<ast::Identifier>) -> Option<Denoted> {
        let mut path = self.path_to(record, name)?.into_iter();
        let first = self.member_at(record, path.next()?)?;
        path.try_fold(first, |outer, index| self.member_at(outer.ty, index))?.declared_at.map(Denoted::DeclaredAt)
    }

    /// Microsoft's C lets one type be an anonymous member many times over, so each is searched once.
    fn search_members(
        &self,
        record: TypeId,
        name: Spelling,
        seen: &mut FxHashSet<TypeId>,
    ) -> Option<SmallVec<[usize; 2]>> {
        self.ty(record).members()?.iter().enumerate().find_map(|(index, member)| match member.name {
            Some(own) => (own == name).then(|| smallvec![index]),
            None if !seen.insert(member.ty) => None,
            None => Some(std::iter::once(index).chain(self.search_members(member.ty, name, seen)?).collect()),
        })
    }

    /// What the typedef among `specifiers` asks for, if `ty` is that type or an array of it.
    pub(super) fn typedef_alignment(&self, specifiers: Specifiers, ty: TypeId) -> Option<Bits> {
        let mut levels = std::iter::successors(Some(self.ty(ty)), |ty| ty.element());
        specifiers.alignment.filter(|_| levels.any(|level| level.id == specifiers.ty))
    }

    /// As happens where a header is missing.
    pub(super) fn holds_incomplete_record(&self, ty: TypeId) -> bool {
        let innermost = std::iter::successors(Some(self.ty(ty)), |ty| ty.element()).last();
        innermost.and_then(|ty| ty.record()).is_some_and(|record| record.members.is_none())
    }
}
