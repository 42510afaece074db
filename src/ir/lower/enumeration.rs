//! Enums. A long one whose values are plain arithmetic is worked out once for all the units that include it.

use std::sync::{Arc, Mutex, Weak};

use lang_c::ast::{self, BinaryOperator, Expression, SpecifierQualifier, TypeSpecifier, UnaryOperator};
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use super::scope::{Binding, Name, Qualities};
use crate::base::locked;
use crate::ir::{BYTE, Denoted, NameKind, Names, TypeId, Types, Usage};
use crate::source::Span;
use crate::syntax::{Attribute, Declaration, Spelling};

const FEWEST_WORTH_SHARING: usize = 64;

/// By the address of each one's declaration, and by its first token.
#[derive(Default)]
pub(crate) struct EnumCache(Mutex<FxHashMap<(usize, usize), Arc<FoldedEnum>>>);

struct FoldedEnum {
    /// While this is held, no other declaration gets its address.
    declaration: Weak<Declaration>,
    /// The enumerators of other enums that it was worked out from.
    premises: Vec<(Spelling, Enumerated)>,
    own: Vec<Enumerated>,
    names: Names,
}

/// An enumerator's value, and its name in its declaration.
type Enumerated = (Option<i128>, Option<Span>);

impl Lowering<'_> {
    pub(super) fn enum_type(&mut self, enumeration: &Node<ast::EnumType>) -> TypeId {
        let ast::EnumType { identifier, enumerators } = &enumeration.node;
        let tag = identifier.as_ref().map(|tag| Name::Tag(self.tokens.spelling(tag)));
        if let (Some(Binding::Type(ty, qualities)), Some(name), []) =
            (tag.and_then(|tag| self.scopes.find(tag)), identifier, &enumerators[..])
        {
            self.note_use(name.span, qualities.declared_at.map(Denoted::DeclaredAt), Usage::Plain);
            return ty;
        }
        let (lowest, widest) = match self.declare_shared(enumeration) {
            Some(folded) => extremes(&folded.own),
            None => extremes(&self.declare_enumerators(enumerators)),
        };
        let attributes = self.tokens.attributes(self.tokens.range(enumeration.span));
        let is_packed = attributes.contains(&Attribute::Packed);
        let least = if is_packed || self.types.machine.has_short_enums { 1 } else { self.types.machine.int.into() };
        // With a negative value among them, one bit is the sign.
        let widest = if lowest < 0 { widest.max(!lowest) << 1 } else { widest };
        let bytes = [1, 2, 4].into_iter().find(|&bytes| bytes >= least && widest >> (bytes * BYTE) == 0);
        let natural = self.sized(bytes.unwrap_or(8));
        let ty = self.resized(natural, &attributes);
        if let Some((tag, name)) = tag.zip(identifier.as_ref()) {
            let declared_at = self.origin_of(name.span);
            self.scopes.bind(tag, Binding::Type(ty, Qualities { declared_at, ..Qualities::default() }));
            self.note_declaration(self.declaration_at(name.span, NameKind::Tag), &[]);
        }
        if let Some(first) = enumerators.first() {
            self.scopes.note_definition();
            self.naming.last_body = self.tokens.first(first.span)..self.tokens.range(enumeration.span).end;
        }
        ty
    }

    fn declare_enumerators(&mut self, enumerators: &[Node<ast::Enumerator>]) -> Vec<Enumerated> {
        let (mut next, mut counted_from, mut expanded) = (Some(0), 0..0, 0..0);
        let declare = |enumerator: &Node<ast::Enumerator>| {
            let (name, own_value) = (&enumerator.node.identifier, enumerator.node.expression.as_ref());
            let value = own_value.map_or(next, |expression| self.evaluate(expression));
            let declared_at = self.origin_of(name.span);
            self.scopes.bind(Name::Ordinary(self.tokens.spelling(name)), Binding::Enumerator(value, declared_at));
            counted_from = own_value.map_or(counted_from.clone(), |expression| self.tokens.range(expression.span));
            let kind = if own_value.is_some() { NameKind::ValuedEnumerator } else { NameKind::Enumerator };
            // A macro that makes enumerators decides their numbers, and those of the ones after them.
            let (declared, at) = (self.declaration_at(name.span, kind), self.tokens.first(name.span));
            expanded = match declared {
                _ if own_value.is_some() => 0..0,
                Some(it) if !it.is_verbatim => (if expanded.is_empty() { at } else { expanded.start })..at + 1,
                _ => expanded.clone(),
            };
            self.note_declaration(declared, &[counted_from.clone(), expanded.clone()]);
            next = value.and_then(|value| value.checked_add(1));
            (value, declared_at)
        };
        enumerators.iter().map(declare).collect()
    }

    /// Does nothing for an enum that cannot be shared.
    fn declare_shared(&mut self, enumeration: &Node<ast::EnumType>) -> Option<Arc<FoldedEnum>> {
        let enumerators = &enumeration.node.enumerators;
        let is_worth_it = enumerators.len() >= FEWEST_WORTH_SHARING && !self.naming.is_measuring;
        let declaration = &self.tokens.declaration.as_ref().filter(|_| is_worth_it)?.clone();
        let key = (Arc::as_ptr(declaration).addr(), self.tokens.first(enumeration.span));
        let known = locked(&self.enums.0).get(&key).cloned();
        let holds = |&(name, premise): &(Spelling, Enumerated)| self.enumerator(name) == Some(premise);
        let folded = match known.filter(|known| known.premises.iter().all(holds)) {
            Some(known) => {
                self.scopes.make_room_for(enumerators.len());
                for (enumerator, &(value, declared_at)) in enumerators.iter().zip(&known.own) {
                    let name = Name::Ordinary(self.tokens.spelling(&enumerator.node.identifier));
                    self.scopes.bind(name, Binding::Enumerator(value, declared_at));
                }
                known
            }
            None => {
                let folded = Arc::new(self.declare_apart(enumerators, declaration)?);
                let mut all = locked(&self.enums.0);
                all.retain(|_, other| other.declaration.strong_count() > 0);
                all.insert(key, folded.clone());
                folded
            }
        };
        self.naming.add(&folded.names);
        Some(folded)
    }

    /// Leaves the unit's types alone, so that their numbers do not depend on which unit came first.
    fn declare_apart(
        &mut self,
        enumerators: &[Node<ast::Enumerator>],
        declaration: &Arc<Declaration>,
    ) -> Option<FoldedEnum> {
        let premise = |name: Spelling| Some((name, self.enumerator(name)?));
        let premises = outer_names(enumerators)?.into_iter().map(Spelling::new).map(premise).collect::<Option<_>>()?;
        let scratch = Types::new(self.types.machine);
        let (types, naming) = (std::mem::replace(&mut self.types, scratch), std::mem::take(&mut self.naming));
        let own = self.declare_enumerators(enumerators);
        self.types = types;
        let names = std::mem::replace(&mut self.naming, naming).finish();
        Some(FoldedEnum { declaration: Arc::downgrade(declaration), premises, own, names })
    }

    fn enumerator(&self, name: Spelling) -> Option<Enumerated> {
        match self.scopes.find(Name::Ordinary(name))? {
            Binding::Enumerator(value, declared_at) => Some((value, declared_at)),
            _ => None,
        }
    }
}

/// With 0 among them.
fn extremes(enumerators: &[Enumerated]) -> (i128, i128) {
    let values = enumerators.iter().filter_map(|&(value, _)| value);
    values.fold((0, 0), |(lowest, highest), value| (lowest.min(value), highest.max(value)))
}

/// Those that the values use and the enum has not declared by then. `None` unless all is plain arithmetic.
fn outer_names(enumerators: &[Node<ast::Enumerator>]) -> Option<Vec<&str>> {
    let (mut seen, mut outer) = (FxHashSet::default(), Vec::new());
    for Node { node: ast::Enumerator { identifier, expression, .. }, .. } in enumerators {
        let mut waiting = Vec::from_iter(expression.as_deref());
        while let Some(expression) = waiting.pop() {
            match &expression.node {
                Expression::Constant(_) => {}
                Expression::Identifier(name) => {
                    outer.extend(seen.insert(name.node.name.as_str()).then_some(name.node.name.as_str()))
                }
                Expression::UnaryOperator(unary) if is_arithmetic(&unary.node.operator.node) => {
                    waiting.push(&unary.node.operand)
                }
                Expression::BinaryOperator(binary) if is_foldable(&binary.node.operator.node) => {
                    waiting.extend([&*binary.node.lhs, &*binary.node.rhs])
                }
                Expression::Cast(cast) if is_integer(&cast.node.type_name.node) => waiting.push(&cast.node.expression),
                _ => return None,
            }
        }
        seen.insert(identifier.node.name.as_str());
    }
    Some(outer)
}

fn is_arithmetic(operator: &UnaryOperator) -> bool {
    use UnaryOperator::*;
    matches!(operator, Plus | Minus | Complement | Negate)
}

fn is_foldable(operator: &BinaryOperator) -> bool {
    Lowering::fold(operator, 1, 1).is_some()
}

/// By keywords alone.
fn is_integer(name: &ast::TypeName) -> bool {
    use TypeSpecifier::*;
    let is_keyword = |specifier: &Node<SpecifierQualifier>| match &specifier.node {
        SpecifierQualifier::TypeSpecifier(word) => matches!(word.node, Char | Short | Int | Long | Signed | Unsigned),
        _ => false,
    };
    name.declarator.is_none() && name.specifiers.iter().all(is_keyword)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::ir::{Caches, Unit, translate_whole};
    use crate::project::Project;

    fn described(unit: &Unit) -> String {
        let types = unit.symbols.iter().map(|symbol| (&symbol.name, symbol.ty, unit.types.get(symbol.ty).size()));
        format!("{:?}", (Vec::from_iter(types), &unit.names))
    }

    #[test]
    fn a_long_enum_is_worked_out_once_for_the_units_that_give_it_the_same_values() {
        let enumerators: String = (1..100).map(|index| format!("K{index} = (short)K{} + STEP, ", index - 1)).collect();
        let header = format!("enum key {{ K0, {enumerators} LAST }};\n");
        let units = ["enum { STEP = 2 };", "enum { STEP = 3 };", "static const int STEP = 4;"];
        let users = [0, 0, 1, 2, 0].map(|step| format!("#include \"{step}.h\"\n#include \"key.h\"\nchar x[LAST];\n"));
        let named = |suffix, texts: Vec<String>| (0..).zip(texts).map(move |(at, it)| (format!("{at}.{suffix}"), it));
        let files = Vec::from_iter(named("c", users.into()).chain(named("h", units.map(String::from).into())));
        let files = files.iter().map(|(name, text)| (name.as_str(), text.as_str()));
        let project = Project::with_all_units(&Vec::from_iter(files.chain([("key.h", header.as_str())])));

        let caches = Caches::default();
        let (mut lengths, mut folds) = (Vec::new(), Vec::new());
        for compilation in &project.compilations {
            let [unit, alone] = [&caches, &Caches::default()].map(|it| translate_whole(&project, compilation, it));
            assert_eq!(described(&unit), described(&alone));
            let array = unit.symbols.iter().find(|symbol| symbol.name == "x").expect("x");
            lengths.push(unit.types.get(array.ty).size() / BYTE);
            folds.extend(locked(&caches.enums.0).values().next().cloned());
        }
        assert_eq!([lengths[0], lengths[1], lengths[2], lengths[4]], [199, 199, 298, 199]);
        assert_eq!([1, 2].map(|unit| Arc::ptr_eq(&folds[0], &folds[unit])), [true, false]);
    }
}
