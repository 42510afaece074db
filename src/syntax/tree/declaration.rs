//! Declarations: specifiers, the bodies of types, initialisers and function definitions.

use lang_c::ast::*;
use lang_c::span::Node;

use super::constant::{Radix, sized_float};
use super::declarator::DeclaratorForm;
use super::{Fitted, Misfit, TreeParser};
use crate::syntax::lexeme::NameMark;
use crate::syntax::symbol::TokenClass;

type SpecifierList = Vec<Node<DeclarationSpecifier>>;

impl TreeParser<'_> {
    pub(super) fn external_declaration(&mut self) -> Fitted<ExternalDeclaration> {
        let (specifiers, first) = self.head()?;
        match first {
            Some(declarator) if self.peek().is("{") || self.is_specifier(0) => {
                let mut declarations = Vec::new();
                while !self.peek().is("{") {
                    declarations.push(self.declaration()?);
                }
                let function =
                    FunctionDefinition { specifiers, declarator, declarations, statement: self.statement()? };
                Ok(ExternalDeclaration::FunctionDefinition(self.since(0, function)))
            }
            _ => self.declarators(0, specifiers, first).map(ExternalDeclaration::Declaration),
        }
    }

    pub(super) fn declaration(&mut self) -> Fitted<Node<Declaration>> {
        let (start, (specifiers, first)) = (self.at, self.head()?);
        self.declarators(start, specifiers, first)
    }

    pub(super) fn type_name(&mut self) -> Fitted<Node<TypeName>> {
        self.spanned(|this| {
            let specifiers = this.qualified_type()?;
            Ok(TypeName { specifiers, declarator: this.optional_declarator(DeclaratorForm::Abstract)? })
        })
    }

    pub(super) fn specifiers(&mut self) -> Fitted<SpecifierList> {
        let mut specifiers = Vec::with_capacity(2);
        while self.is_specifier(0) {
            let (start, token) = (self.at, *self.peek());
            let specifier = match self.qualifier() {
                Some(qualifier) => DeclarationSpecifier::TypeQualifier(qualifier),
                None if token.is("inline") => DeclarationSpecifier::Function(self.take(FunctionSpecifier::Inline)),
                None if token.class() == TokenClass::Storage => {
                    DeclarationSpecifier::StorageClass(self.take(storage_class(token.text())))
                }
                None => DeclarationSpecifier::TypeSpecifier(self.spanned(Self::type_specifier)?),
            };
            // Microsoft's `__int64` is one token for two words.
            specifiers.extend(token.is("long long").then(|| self.since(start, specifier.clone())));
            specifiers.push(self.since(start, specifier));
        }
        if specifiers.is_empty() { self.misfit() } else { Ok(specifiers) }
    }

    pub(super) fn qualifier(&mut self) -> Option<Node<TypeQualifier>> {
        let qualifier = match Some(self.peek()).filter(|token| token.class() == TokenClass::Qualifier)?.text() {
            "const" => TypeQualifier::Const,
            "volatile" => TypeQualifier::Volatile,
            "restrict" => TypeQualifier::Restrict,
            _ if self.ahead(1).is("(") && self.is_specifier(2) => return None,
            _ => TypeQualifier::Atomic,
        };
        Some(self.take(qualifier))
    }

    pub(super) fn initializer_list(&mut self) -> Fitted<Vec<Node<InitializerListItem>>> {
        self.braced_list(|this| {
            this.spanned(|this| {
                let designation = this.designation()?;
                Ok(InitializerListItem { designation, initializer: Box::new(this.spanned(Self::initializer)?) })
            })
        })
    }

    /// The specifiers, and the first declarator if there is one.
    fn head(&mut self) -> Fitted<(SpecifierList, Option<Node<Declarator>>)> {
        let specifiers = self.specifiers()?;
        Ok((specifiers, if self.peek().is(";") { None } else { Some(self.declarator(DeclaratorForm::Named)?) }))
    }

    fn declarators(
        &mut self,
        start: usize,
        specifiers: SpecifierList,
        mut next: Option<Node<Declarator>>,
    ) -> Fitted<Node<Declaration>> {
        let mut declarators = Vec::with_capacity(1);
        while let Some(declarator) = next {
            let (first, sign) = (declarator.span.start, self.at);
            let initializer = if self.accept("=") { Some(self.initializer()?) } else { None };
            let initializer = initializer.map(|initializer| self.since(sign, initializer));
            declarators.push(self.since(first, InitDeclarator { declarator, initializer }));
            next = if self.accept(",") { Some(self.declarator(DeclaratorForm::Named)?) } else { None };
        }
        self.expect(";")?;
        Ok(self.since(start, Declaration { specifiers, declarators }))
    }

    /// Specifiers among which no storage class may be.
    fn qualified_type(&mut self) -> Fitted<Vec<Node<SpecifierQualifier>>> {
        let narrowed = self.specifiers()?.into_iter().map(|Node { node, span }| match node {
            DeclarationSpecifier::TypeSpecifier(ty) => Ok(Node::new(SpecifierQualifier::TypeSpecifier(ty), span)),
            DeclarationSpecifier::TypeQualifier(kind) => Ok(Node::new(SpecifierQualifier::TypeQualifier(kind), span)),
            _ => Err(Misfit(span.start)),
        });
        narrowed.collect()
    }

    fn type_specifier(&mut self) -> Fitted<TypeSpecifier> {
        let (start, token) = (self.at, *self.peek());
        if token.mark == NameMark::TypedefName || token.class() == TokenClass::MarkerType {
            return Ok(TypeSpecifier::TypedefName(self.word()));
        }
        self.at += 1;
        Ok(match token.text() {
            "void" => TypeSpecifier::Void,
            "char" => TypeSpecifier::Char,
            "short" => TypeSpecifier::Short,
            "int" => TypeSpecifier::Int,
            "long" | "long long" => TypeSpecifier::Long,
            "float" => TypeSpecifier::Float,
            "double" => TypeSpecifier::Double,
            "signed" => TypeSpecifier::Signed,
            "unsigned" => TypeSpecifier::Unsigned,
            "_Bool" => TypeSpecifier::Bool,
            "_Complex" => TypeSpecifier::Complex,
            "_Atomic" => TypeSpecifier::Atomic(self.between("(", ")", Self::type_name)?),
            "__typeof__" => TypeSpecifier::TypeOf(self.between("(", ")", |this| this.spanned(Self::type_of))?),
            "struct" => TypeSpecifier::Struct(self.record(start, StructKind::Struct)?),
            "union" => TypeSpecifier::Struct(self.record(start, StructKind::Union)?),
            "enum" => {
                let (identifier, enumerators) = self.tag_and_body(|this| this.braced_list(Self::enumerator))?;
                TypeSpecifier::Enum(
                    self.since(start, EnumType { identifier, enumerators: enumerators.unwrap_or_default() }),
                )
            }
            other => {
                let binary = other.strip_prefix("_Float").and_then(|width| sized_float(Radix::Binary, width));
                let decimal = || sized_float(Radix::Decimal, other.strip_prefix("_Decimal")?);
                TypeSpecifier::TS18661Float(binary.or_else(decimal).ok_or(Misfit(start))?)
            }
        })
    }

    fn type_of(&mut self) -> Fitted<TypeOf> {
        if self.is_specifier(0) {
            self.type_name().map(TypeOf::Type)
        } else {
            self.expression().map(TypeOf::Expression)
        }
    }

    /// At least one of the two.
    fn tag_and_body<T>(&mut self, body: fn(&mut Self) -> Fitted<T>) -> Fitted<(Option<Node<Identifier>>, Option<T>)> {
        let tag = if self.peek().is("{") { None } else { Some(self.identifier()?) };
        Ok((tag, if self.peek().is("{") { Some(body(self)?) } else { None }))
    }

    fn record(&mut self, start: usize, kind: StructKind) -> Fitted<Node<StructType>> {
        let kind = self.since(start, kind);
        let (identifier, declarations) = self.tag_and_body(|this| {
            this.expect("{")?;
            let mut fields = Vec::new();
            while !this.accept("}") {
                fields.push(this.spanned(|this| this.spanned(Self::field).map(StructDeclaration::Field))?);
            }
            Ok(fields)
        })?;
        Ok(self.since(start, StructType { kind, identifier, declarations }))
    }

    fn field(&mut self) -> Fitted<StructField> {
        let specifiers = self.qualified_type()?;
        let member = |this: &mut Self| {
            let declarator = if this.peek().is(":") { None } else { Some(this.declarator(DeclaratorForm::Named)?) };
            let bit_width = if this.accept(":") { Some(Box::new(this.conditional()?)) } else { None };
            Ok(StructDeclarator { declarator, bit_width })
        };
        let declarators = if self.peek().is(";") { Vec::new() } else { self.list(|this| this.spanned(member))? };
        self.expect(";").map(|()| StructField { specifiers, declarators })
    }

    fn enumerator(&mut self) -> Fitted<Node<Enumerator>> {
        self.spanned(|this| {
            let identifier = this.identifier()?;
            let expression = if this.accept("=") { Some(Box::new(this.conditional()?)) } else { None };
            Ok(Enumerator { identifier, expression, extensions: Vec::new() })
        })
    }

    fn initializer(&mut self) -> Fitted<Initializer> {
        match self.peek().is("{") {
            true => self.initializer_list().map(Initializer::List),
            false => self.assignment().map(|value| Initializer::Expression(Box::new(value))),
        }
    }

    /// GNU C also has `member: value`, and `[index] value` without a sign.
    fn designation(&mut self) -> Fitted<Vec<Node<Designator>>> {
        let mut designators = Vec::new();
        if self.peek().is_name() && self.ahead(1).is(":") {
            let (start, member) = (self.at, self.word());
            self.at += 1;
            return Ok(vec![self.since(start, Designator::Member(member))]);
        }
        while matches!(self.peek().byte, b'.' | b'[') {
            designators.push(self.spanned(|this| match this.accept(".") {
                true => this.identifier().map(Designator::Member),
                false => this.between("[", "]", Self::indices),
            })?);
        }
        match &designators[..] {
            [] => {}
            [only] if !matches!(only.node, Designator::Member(_)) => _ = self.accept("="),
            _ => self.expect("=")?,
        }
        Ok(designators)
    }

    fn indices(&mut self) -> Fitted<Designator> {
        let (start, from) = (self.at, self.conditional()?);
        if !self.accept("...") {
            return Ok(Designator::Index(from));
        }
        let to = self.conditional()?;
        Ok(Designator::Range(self.since(start, RangeDesignator { from, to })))
    }
}

fn storage_class(keyword: &str) -> StorageClassSpecifier {
    match keyword {
        "typedef" => StorageClassSpecifier::Typedef,
        "extern" => StorageClassSpecifier::Extern,
        "static" => StorageClassSpecifier::Static,
        "_Thread_local" => StorageClassSpecifier::ThreadLocal,
        "register" => StorageClassSpecifier::Register,
        _ => StorageClassSpecifier::Auto,
    }
}
