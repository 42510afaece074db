//! Declarations of variables and types, and definitions of functions.

use std::ops::Range;
use std::sync::Arc;

use lang_c::ast::{self, DerivedDeclarator};
use lang_c::span::Node;
use smallvec::smallvec;

use super::jump::Cleanup;
use super::lvalue::Lvalue;
use super::record::Packing;
use super::scope::{Binding, Name, Qualities};
use super::specifier::Specifiers;
use super::{Lowering, OpenFunction};
use crate::ir::types::Length;
use crate::ir::*;
use crate::source::Span;
use crate::syntax::{Attribute, Spelling};

/// One declarator, with all that its declaration says of it.
struct DeclaredItem<'a> {
    name: &'a Node<ast::Identifier>,
    ty: TypeId,
    specifiers: Specifiers,
    is_const: bool,
    /// It is declared as an array without one.
    has_open_length: bool,
    /// The specifiers' and the declarator's.
    tokens: [Range<usize>; 2],
    initialiser: Option<&'a Node<ast::Initializer>>,
}

impl Lowering<'_> {
    pub(super) fn declaration(&mut self, declaration: &Node<ast::Declaration>) {
        let specifiers = self.specifiers(&declaration.node.specifiers);
        let Some(first) = declaration.node.declarators.first() else { return };
        let head = self.tokens.first(declaration.span)..self.tokens.first(first.span);
        for declarator in &declaration.node.declarators {
            let declared = self.declared(specifiers, &declarator.node.declarator);
            let Some(name) = declared.name else { continue };
            let tokens = [head.clone(), self.tokens.range(declarator.node.declarator.span)];
            let initialiser = declarator.node.initializer.as_ref();
            let (ty, is_const) = (declared.ty, declared.is_const);
            let has_open_length = matches!(self.ty(ty).kind(), Type::Array { length: Length::Unknown, .. });
            let mut item = DeclaredItem { name, ty, specifiers, is_const, has_open_length, tokens, initialiser };
            item.ty = self.resized(item.ty, &self.attributes_of(&item));
            if let Some(initialiser) = initialiser {
                item.ty = self.completed_by(item.ty, specifiers.is_inferred, initialiser);
            }
            let is_function = self.ty(item.ty).is_function();
            if specifiers.is_typedef {
                // The attributes of a struct's members are among the item's, and must not lower its alignment.
                let least = self.ty(specifiers.ty).record().map_or(0, |_| self.ty(item.ty).alignment());
                let alignment = Packing::of(&self.attributes_of(&item)).alignment.map(|asked| asked.max(least));
                let alignment = alignment.or(self.typedef_alignment(specifiers, item.ty));
                let (is_volatile, declared_at) = (specifiers.is_volatile, self.origin_of(name.span));
                let qualities = Qualities { is_const: item.is_const, is_volatile, alignment, declared_at };
                self.note_declaration(self.declaration_at(name.span, NameKind::Typedef), &item.tokens);
                self.scopes.bind(Name::Ordinary(self.tokens.spelling(name)), Binding::Type(item.ty, qualities));
            } else if is_function || specifiers.is_extern && initialiser.is_none() {
                self.declare_symbol(&item);
            } else if self.scopes.is_file_scope() || specifiers.is_static {
                self.define_static(&item);
            } else if specifiers.is_inferred && self.is_evaluated && self.is_variably_modified(item.ty) {
                self.define_local_by_its_value(item);
            } else {
                self.define_local(&item);
            }
        }
    }

    pub(super) fn function_definition(&mut self, definition: &Node<ast::FunctionDefinition>) {
        let ast::FunctionDefinition { specifiers, declarator, declarations, statement } = &definition.node;
        let specifiers = self.specifiers(specifiers);
        let declared = self.unevaluated(|this| this.declared(specifiers, declarator));
        let Some(name) = declared.name else { return };
        let (whole, body) = (self.tokens.range(definition.span), self.tokens.first(statement.span));
        let tokens = [whole.start..body.saturating_sub(1), 0..0];
        let item = DeclaredItem {
            name,
            ty: declared.ty,
            specifiers,
            is_const: true,
            has_open_length: false,
            tokens,
            initialiser: None,
        };
        let symbol = self.declare_symbol(&item);
        let entry = &mut self.symbols[symbol];
        entry.declarator = self.tokens.declarator(name.span, &[]);
        // Such a definition may stand in every unit, and yields to an external one.
        entry.is_weak |= specifiers.is_inline;
        let extent = self.extent_of_tokens(whole.clone());
        let source =
            self.tokens.origin(self.tokens.first(name.span)).zip(extent).map(|(name, extent)| Source { name, extent });

        self.define_function(symbol, |this| {
            this.body.code.function.source = source.filter(|_| !this.tokens.is_system());
            this.body.code.function.result = this.ty(declared.ty).result().map_or(TypeId::INT, |result| result.id);
            this.mention(this.pending(name.span, Referent::Symbol(symbol)), NodeId::ENTRY);
            this.parameters(declared.parameters, declarations);
            this.claim_tokens(&[NodeId::ENTRY], whole.start..body);
            this.statement_value(statement);
        });
    }

    /// Gives `symbol` the body that `lower` lowers.
    pub(super) fn define_function(&mut self, symbol: SymbolId, lower: impl FnOnce(&mut Self)) {
        self.symbols[symbol].is_defined = true;
        let body = OpenFunction::reusing(std::mem::take(&mut self.spare_code), &self.symbols[symbol].name);
        self.initialisers = Some(std::mem::replace(&mut self.body, body));
        self.scopes.open();
        lower(self);
        self.scopes.close();
        self.resolve_labels();
        if let Some(initialisers) = self.initialisers.take() {
            self.spare_code = std::mem::replace(&mut self.body, initialisers).code;
            self.functions.push((symbol, Arc::new(self.spare_code.take())));
        }
    }

    /// The symbol with linkage of this name, declared now if it was not before.
    pub(super) fn linked_symbol(&mut self, name: Spelling, ty: TypeId) -> SymbolId {
        let fresh = || self.symbols.push(Symbol { name: name.written().text().to_owned(), ty, ..Symbol::default() });
        *self.symbols_by_name.entry(name).or_insert_with(fresh)
    }

    fn declare_symbol(&mut self, item: &DeclaredItem) -> SymbolId {
        let name = self.tokens.spelling(item.name);
        let id = self.linked_symbol(name, item.ty);
        self.scopes.bind(Name::Ordinary(name), Binding::Symbol(id));
        let says_less = match self.ty(item.ty).kind() {
            Type::Array { .. } => self.ty(item.ty).size() == 0 && self.ty(self.symbols[id].ty).size() > 0,
            Type::Function { parameters, .. } => parameters.is_empty() && self.symbols[id].declarator.is_some(),
            _ => false,
        };
        let attributes = self.attributes_of(item);
        let placement = self.placement(item.ty, &attributes, item.initialiser);
        let symbol = &mut self.symbols[id];
        symbol.placement = placement.or(symbol.placement);
        symbol.is_volatile |= item.specifiers.is_volatile;
        if !says_less {
            symbol.ty = item.ty;
        }
        if symbol.declarator.is_none() {
            symbol.declarator = self.tokens.declarator(item.name.span, &item.tokens);
            symbol.is_system = self.tokens.is_system();
        }
        symbol.is_internal |= item.specifiers.is_static;
        symbol.is_constant = item.is_const;
        symbol.declared_in = symbol.declared_in.or(symbol.declarator.as_ref().map(|first| first.name.file));
        attributes.iter().for_each(|attribute| self.apply_to_symbol(id, attribute));
        // A function's header has nodes of its own.
        if !self.ty(item.ty).is_function() {
            self.note_variable(item, Some(Denoted::Symbol(id)));
        }
        id
    }

    fn define_static(&mut self, item: &DeclaredItem) {
        let id = if self.scopes.is_file_scope() {
            self.declare_symbol(item)
        } else {
            let name = self.tokens.spelling(item.name).written().text().to_owned();
            let owner = Some(self.body.code.function.name.clone());
            let symbol =
                Symbol { name, ty: item.ty, is_internal: true, is_constant: item.is_const, owner, ..Symbol::default() };
            let placement = self.placement(item.ty, &self.attributes_of(item), item.initialiser);
            let id = self.symbols.push(Symbol { is_volatile: item.specifiers.is_volatile, placement, ..symbol });
            self.scopes.bind(Name::Ordinary(self.tokens.spelling(item.name)), Binding::Symbol(id));
            self.note_variable(item, Some(Denoted::Symbol(id)));
            id
        };
        let has = |wanted: fn(&Attribute) -> bool| self.attributes_of(item).iter().any(wanted);
        let is_register = has(|it| matches!(it, Attribute::Register | Attribute::RegisterBit));
        let may_be_vectors = has(|it| matches!(it, Attribute::Section | Attribute::At(_)));
        let initialiser = item.initialiser.filter(|_| !is_register);
        let symbol = &mut self.symbols[id];
        let was_defined = std::mem::replace(&mut symbol.is_defined, true);
        if was_defined && initialiser.is_none() {
            return;
        }
        symbol.is_tentative = initialiser.is_none();
        // A header defines it in every unit.
        symbol.is_weak |= is_register;
        symbol.declarator = self.tokens.declarator(item.name.span, &item.tokens);
        let variable = self.variable(item, Base::Symbol(id), Referent::Symbol(id));
        // It gets its value before the program starts, wherever it is declared.
        let function = self.initialisers.take().map(|initialisers| std::mem::replace(&mut self.body, initialisers));
        let first = self.body.code.next_node();
        self.initialise(&variable, initialiser);
        if may_be_vectors && self.install_handlers(first) {
            self.symbols[id].runs_unasked = true;
        }
        let Some(function) = function else { return };
        let mut initialisers = std::mem::replace(&mut self.body, function);
        self.adopt_addressed_labels(&mut initialisers.targets);
        let needs_local = std::mem::take(&mut initialisers.needs_local);
        self.initialisers = Some(initialisers);
        if needs_local {
            // A constant local exists only in the function, so the value may also be written there.
            self.initialise(&self.part_of_unknown(variable), item.initialiser);
        }
    }

    fn define_local(&mut self, item: &DeclaredItem) {
        let variable = self.bind_local(item, false);
        match item.initialiser {
            None => {
                let node = self.body.code.node(
                    Op::Declare,
                    item.ty,
                    self.variable_lengths(item.ty).into_iter().map(Input::value),
                );
                self.show(&variable, &[node]);
            }
            // Its initialiser has been lowered for its type, and a second time would double at each level.
            Some(_) if item.specifiers.is_inferred && !self.is_evaluated => {}
            Some(initialiser) => {
                let tokens = variable.tokens.end..self.tokens.range(initialiser.span).end;
                // Without its initialiser such a variable would have no type.
                let shapes_type = item.specifiers.is_inferred || self.ty(item.ty).element().is_some();
                let text = self.tokens.separable_text(tokens, &self.seams).filter(|_| !shapes_type);
                self.separable(text, Cut::Nothing, |this| this.initialise(&variable, Some(initialiser)));
            }
        }
        for attribute in self.attributes_of(item) {
            if let Attribute::Cleanup(name) = attribute {
                let function = self.linked_symbol(Spelling::new(&name), TypeId::UNKNOWN);
                self.body.targets.cleanups.push(Cleanup { function, variable: variable.clone() });
            }
        }
    }

    /// Only evaluating the initialiser gives the lengths in its type.
    fn define_local_by_its_value(&mut self, item: DeclaredItem) {
        let Some(Node { node: ast::Initializer::Expression(expression), .. }) = item.initialiser else {
            return self.define_local(&item);
        };
        let value = self.value(expression);
        let mut variable = self.bind_local(&DeclaredItem { ty: value.ty, ..item }, false);
        variable.tokens.end = self.tokens.range(expression.span).end;
        let write = self.store(&variable, value.node);
        self.show(&variable, &[write]);
    }

    fn note_variable(&mut self, item: &DeclaredItem, denoted: Option<Denoted>) {
        let declared = self.declaration_at(item.name.span, NameKind::Variable);
        let declared = declared.map(|it| NameDeclaration { denoted: denoted.unwrap_or(it.denoted), ..it });
        self.note_declaration(declared, &item.tokens);
        if let Some(initialiser) = item.initialiser.filter(|_| item.has_open_length) {
            let by_length = declared.map(|it| NameDeclaration { decides_only_length: true, ..it });
            self.note_declaration(by_length, &[self.tokens.range(initialiser.span)]);
        }
    }

    fn bind_local(&mut self, item: &DeclaredItem, is_parameter: bool) -> Lvalue {
        let name = self.tokens.spelling(item.name);
        let ty = if self.holds_incomplete_record(item.ty) { TypeId::UNKNOWN } else { item.ty };
        let declarator = self.tokens.declarator(item.name.span, &item.tokens);
        let (name_shown, is_constant) = (name.written().text().to_owned(), item.is_const);
        let local = Local { name: name_shown, ty, declarator, is_parameter, is_addressed: false, is_constant };
        let local = self.body.code.function.locals.push(local);
        self.scopes.bind(Name::Ordinary(name), Binding::Local(local, ty, self.origin_of(item.name.span)));
        self.note_variable(item, None);
        self.variable(
            &DeclaredItem { ty, tokens: item.tokens.clone(), ..*item },
            Base::Local(local),
            Referent::Local(local),
        )
    }

    fn variable(&self, item: &DeclaredItem, base: Base, referent: Referent) -> Lvalue {
        let mut variable = self.lvalue_at(base, item.ty);
        variable.mentions = smallvec![self.pending(item.name.span, referent)];
        variable.tokens = item.tokens[1].clone();
        variable
    }

    fn parameters<'a>(&mut self, list: Option<&'a DerivedDeclarator>, old_style: &'a [Node<ast::Declaration>]) {
        let item = |name, ty, tokens| DeclaredItem {
            name,
            ty,
            specifiers: Specifiers::default(),
            is_const: false,
            has_open_length: false,
            tokens: [0..0, tokens],
            initialiser: None,
        };
        match list {
            Some(DerivedDeclarator::Function(function)) => {
                for parameter in &function.node.parameters {
                    let declared = self.parameter(&parameter.node);
                    match declared.name {
                        Some(name) => {
                            self.define_parameter(&item(name, declared.ty, self.tokens.range(parameter.span)))
                        }
                        None if declared.ty == TypeId::VOID => {}
                        None => _ = self.body.code.parameter(declared.ty),
                    }
                }
                if function.node.ellipsis == ast::Ellipsis::Some {
                    self.take_variable_arguments();
                }
            }
            Some(DerivedDeclarator::KRFunction(names)) => {
                let mut typed = Vec::new();
                for declaration in old_style {
                    let specifiers = self.specifiers(&declaration.node.specifiers);
                    for declarator in &declaration.node.declarators {
                        let declared = self.declared(specifiers, &declarator.node.declarator);
                        let (ty, tokens) = (self.decayed(declared.ty), self.tokens.range(declarator.span));
                        typed.extend(declared.name.map(|name| item(name, ty, tokens)));
                    }
                }
                for name in names {
                    let untyped = item(name, TypeId::INT, self.tokens.range(name.span));
                    let is_it = |typed: &&DeclaredItem| typed.name.node.name == name.node.name;
                    self.define_parameter(typed.iter().find(is_it).unwrap_or(&untyped));
                }
            }
            _ => {}
        }
    }

    pub(super) fn take_variable_arguments(&mut self) {
        self.body.rest = Some(self.body.code.parameter(TypeId::UNKNOWN));
        self.body.code.function.is_variadic = true;
    }

    fn define_parameter(&mut self, item: &DeclaredItem) {
        let value = self.body.code.parameter(item.ty);
        let variable = self.bind_local(item, true);
        let writes = self.store_received(&variable, super::Value::computed(item.ty, value));
        self.show(&variable, &writes);
    }

    fn attributes_of(&self, item: &DeclaredItem) -> Vec<Attribute> {
        let [head, own] = item.tokens.clone();
        let mut attributes = self.tokens.attributes(head);
        if !own.is_empty() {
            attributes.append(&mut self.tokens.attributes(own));
        }
        attributes
    }

    /// From the first to the last of these tokens that stand in the first one's file.
    pub(super) fn extent_of_tokens(&self, range: Range<usize>) -> Option<Span> {
        let origins = self.tokens.all().get(range)?.iter().map(|token| token.origin);
        origins.reduce(|extent, origin| match origin.file == extent.file {
            true => Span { start: extent.start.min(origin.start), end: extent.end.max(origin.end), ..extent },
            false => extent,
        })
    }
}
