//! Declarators and parameter lists.

use lang_c::ast::*;
use lang_c::span::Node;

use super::{Fitted, TreeParser};

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum DeclaratorForm {
    Named,
    Abstract,
    /// That of a parameter.
    Either,
}

impl TreeParser<'_> {
    pub(super) fn optional_declarator(&mut self, naming: DeclaratorForm) -> Fitted<Option<Node<Declarator>>> {
        let is_next = matches!(self.peek().byte, b'*' | b'(' | b'[') || self.peek().is_name();
        if is_next { self.declarator(naming).map(Some) } else { Ok(None) }
    }

    pub(super) fn declarator(&mut self, naming: DeclaratorForm) -> Fitted<Node<Declarator>> {
        let (start, mut derived) = (self.at, Vec::new());
        while self.accept("*") {
            let (star, qualifiers) = (self.at - 1, self.qualifiers());
            let qualifiers =
                qualifiers.into_iter().map(|it| Node { span: it.span, node: PointerQualifier::TypeQualifier(it) });
            derived.push(self.since(star, DerivedDeclarator::Pointer(qualifiers.collect())));
        }
        let kind = self.spanned(|this| this.core(naming))?;
        while matches!(self.peek().byte, b'[' | b'(') {
            let is_named = has_name(&kind.node);
            derived.push(self.spanned(|this| match this.peek().is("[") {
                true => this.dimension().map(DerivedDeclarator::Array),
                false => this.between("(", ")", |this| this.parameters(is_named)),
            })?);
        }
        Ok(self.since(start, Declarator { kind, derived, extensions: Vec::new() }))
    }

    /// What stands between the pointers and the suffixes.
    fn core(&mut self, naming: DeclaratorForm) -> Fitted<DeclaratorKind> {
        let opens_parameters = || self.is_specifier(1) || self.ahead(1).is(")");
        if self.peek().is("(") && (naming == DeclaratorForm::Named || !opens_parameters()) {
            let inner = self.between("(", ")", |this| this.declarator(naming))?;
            return Ok(DeclaratorKind::Declarator(Box::new(inner)));
        }
        match naming {
            DeclaratorForm::Named => self.identifier().map(DeclaratorKind::Identifier),
            DeclaratorForm::Either if self.peek().is_name() => Ok(DeclaratorKind::Identifier(self.word())),
            _ => Ok(DeclaratorKind::Abstract),
        }
    }

    fn qualifiers(&mut self) -> Vec<Node<TypeQualifier>> {
        std::iter::from_fn(|| self.qualifier()).collect()
    }

    fn dimension(&mut self) -> Fitted<Node<ArrayDeclarator>> {
        self.expect("[")?;
        let (start, mut qualifiers) = (self.at, self.qualifiers());
        let size = if self.accept("static") {
            qualifiers.extend(self.qualifiers());
            ArraySize::StaticExpression(Box::new(self.assignment()?))
        } else if self.peek().is("]") {
            ArraySize::Unknown
        } else if self.ahead(1).is("]") && self.accept("*") {
            ArraySize::VariableUnknown
        } else {
            ArraySize::VariableExpression(Box::new(self.assignment()?))
        };
        self.expect("]")?;
        Ok(self.since(start, ArrayDeclarator { qualifiers, size }))
    }

    fn parameters(&mut self, is_named: bool) -> Fitted<DerivedDeclarator> {
        let (start, mut parameters) = (self.at, Vec::new());
        match self.peek().is(")") {
            true if is_named => return Ok(DerivedDeclarator::KRFunction(Vec::new())),
            true => {}
            false if !self.is_specifier(0) => return self.list(Self::identifier).map(DerivedDeclarator::KRFunction),
            false => parameters.push(self.spanned(Self::parameter)?),
        }
        let mut ellipsis = Ellipsis::None;
        while ellipsis == Ellipsis::None && self.accept(",") {
            match self.accept("...") {
                true => ellipsis = Ellipsis::Some,
                false => parameters.push(self.spanned(Self::parameter)?),
            }
        }
        Ok(DerivedDeclarator::Function(self.since(start, FunctionDeclarator { parameters, ellipsis })))
    }

    fn parameter(&mut self) -> Fitted<ParameterDeclaration> {
        let (specifiers, declarator) = (self.specifiers()?, self.optional_declarator(DeclaratorForm::Either)?);
        Ok(ParameterDeclaration { specifiers, declarator, extensions: Vec::new() })
    }
}

fn has_name(core: &DeclaratorKind) -> bool {
    match core {
        DeclaratorKind::Abstract => false,
        DeclaratorKind::Identifier(_) => true,
        DeclaratorKind::Declarator(inner) => has_name(&inner.node.kind.node),
    }
}
