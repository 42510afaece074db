//! Statements.

use lang_c::ast::*;
use lang_c::span::Node;

use super::{Fitted, TreeParser};
use crate::syntax::symbol::TokenClass;

type Boxed<T> = Box<Node<T>>;

impl TreeParser<'_> {
    pub(super) fn statement(&mut self) -> Fitted<Node<Statement>> {
        self.spanned(|this| match this.peek().class() {
            TokenClass::Statement => this.keyword_statement(),
            TokenClass::Name if this.ahead(1).is(":") => this.labelled(),
            _ if this.peek().is("{") => this.block(),
            _ => this.expression_up_to(";").map(Statement::Expression),
        })
    }

    fn block(&mut self) -> Fitted<Statement> {
        self.expect("{")?;
        let mut items = Vec::new();
        while !self.accept("}") {
            items.push(self.spanned(|this| match this.is_specifier(0) {
                true => this.declaration().map(BlockItem::Declaration),
                false => this.statement().map(BlockItem::Statement),
            })?);
        }
        Ok(Statement::Compound(items))
    }

    fn keyword_statement(&mut self) -> Fitted<Statement> {
        let (start, keyword) = (self.at, self.peek().text());
        match keyword {
            "case" | "default" => return self.labelled(),
            "else" | "__label__" => return self.misfit(),
            _ => self.at += 1,
        }
        Ok(match keyword {
            "if" => {
                let (condition, then_statement) = (self.condition()?, self.body()?);
                let else_statement = if self.accept("else") { Some(self.body()?) } else { None };
                Statement::If(self.since(start, IfStatement { condition, then_statement, else_statement }))
            }
            "switch" => {
                let (expression, statement) = (self.condition()?, self.body()?);
                Statement::Switch(self.since(start, SwitchStatement { expression, statement }))
            }
            "while" => {
                let (expression, statement) = (self.condition()?, self.body()?);
                Statement::While(self.since(start, WhileStatement { expression, statement }))
            }
            "do" => {
                let (statement, expression) = (self.body()?, self.between("while", ";", Self::condition)?);
                Statement::DoWhile(self.since(start, DoWhileStatement { statement, expression }))
            }
            "for" => self.for_loop().map(|node| Statement::For(self.since(start, node)))?,
            "return" => Statement::Return(self.expression_up_to(";")?),
            "goto" => self.identifier().and_then(|label| self.expect(";").map(|()| Statement::Goto(label)))?,
            "break" => self.expect(";").map(|()| Statement::Break)?,
            "continue" => self.expect(";").map(|()| Statement::Continue)?,
            _ => self.assembly().map(|node| Statement::Asm(self.since(start, node)))?,
        })
    }

    fn labelled(&mut self) -> Fitted<Statement> {
        let (start, label) = (self.at, self.spanned(Self::label)?);
        self.expect(":")?;
        let statement = self.body()?;
        Ok(Statement::Labeled(self.since(start, LabeledStatement { label, statement })))
    }

    fn label(&mut self) -> Fitted<Label> {
        if self.accept("default") {
            return Ok(Label::Default);
        } else if !self.accept("case") {
            return self.identifier().map(Label::Identifier);
        }
        let (start, low) = (self.at, Box::new(self.conditional()?));
        if !self.accept("...") {
            return Ok(Label::Case(low));
        }
        let high = Box::new(self.conditional()?);
        Ok(Label::CaseRange(self.since(start, CaseRange { low, high })))
    }

    fn for_loop(&mut self) -> Fitted<ForStatement> {
        self.expect("(")?;
        let initializer = self.spanned(|this| match this.is_specifier(0) {
            true => this.declaration().map(ForInitializer::Declaration),
            false => Ok(this.expression_up_to(";")?.map_or(ForInitializer::Empty, ForInitializer::Expression)),
        })?;
        let (condition, step) = (self.expression_up_to(";")?, self.expression_up_to(")")?);
        Ok(ForStatement { initializer, condition, step, statement: self.body()? })
    }

    fn assembly(&mut self) -> Fitted<AsmStatement> {
        let qualifier = self.qualifier();
        self.expect("(")?;
        let template = self.string()?;
        let statement = if self.peek().is(":") {
            let (outputs, inputs) = (self.section(Self::assembly_operand)?, self.section(Self::assembly_operand)?);
            let clobbers = self.section(Self::string)?;
            AsmStatement::GnuExtended(GnuExtendedAsmStatement { qualifier, template, outputs, inputs, clobbers })
        } else {
            AsmStatement::GnuBasic(template)
        };
        self.expect(")")?;
        self.expect(";").map(|()| statement)
    }

    /// What follows one of the colons in assembly.
    fn section<T>(&mut self, item: fn(&mut Self) -> Fitted<T>) -> Fitted<Vec<T>> {
        if self.accept(":") && self.peek().class() == TokenClass::String { self.list(item) } else { Ok(Vec::new()) }
    }

    fn assembly_operand(&mut self) -> Fitted<Node<GnuAsmOperand>> {
        self.spanned(|this| {
            let (constraints, variable_name) = (this.string()?, *this.condition()?);
            Ok(GnuAsmOperand { symbolic_name: None, constraints, variable_name })
        })
    }

    fn condition(&mut self) -> Fitted<Boxed<Expression>> {
        self.between("(", ")", Self::expression).map(Box::new)
    }

    fn body(&mut self) -> Fitted<Boxed<Statement>> {
        self.statement().map(Box::new)
    }

    /// An expression or none, and `end`.
    #[inline(always)]
    fn expression_up_to(&mut self, end: &str) -> Fitted<Option<Boxed<Expression>>> {
        let expression = if self.peek().is(end) { None } else { Some(Box::new(self.expression()?)) };
        self.expect(end).map(|()| expression)
    }
}
