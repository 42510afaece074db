//! Statements, as blocks and edges.

use lang_c::ast::{self, BlockItem, Expression, ForInitializer, Statement as Tree};
use lang_c::span::{Node, Span as TreeSpan};

use super::jump::{JumpTarget, Switch};
use super::{Lowering, Value};
use crate::ir::*;
use crate::source::Span;

impl Lowering<'_> {
    /// The value of a statement expression, or of a function's body.
    pub(super) fn statement_value(&mut self, statement: &Node<Tree>) -> Value {
        let Tree::Compound(items) = &statement.node else { return self.statement(statement, Cut::Semicolon) };
        self.scoped(|this| {
            let mut value = Value::VOID;
            for item in items {
                value = match &item.node {
                    BlockItem::Statement(statement) => this.statement(statement, Cut::Nothing),
                    BlockItem::Declaration(declaration) => {
                        this.declaration(declaration);
                        Value::VOID
                    }
                    BlockItem::StaticAssert(_) => Value::VOID,
                };
            }
            value
        })
    }

    /// Notes that what `lower` lowers can be cut out as `text`.
    pub(super) fn separable<T>(&mut self, text: Option<Span>, cut: Cut, lower: impl FnOnce(&mut Self) -> T) -> T {
        let Some(text) = text.filter(|_| self.is_evaluated) else { return lower(self) };
        let (start, index) = (self.body.code.next_node(), self.body.code.function.statements.len());
        self.body.code.function.statements.push(Statement { text, nodes: start..start, cut });
        let definitions = self.scopes.definitions();
        let result = lower(self);
        self.body.code.function.statements[index].nodes.end = self.body.code.next_node();
        // A type that it defines is there until its block ends.
        if self.scopes.definitions() > definitions {
            self.body.code.function.statements.remove(index);
        }
        result
    }

    fn statement(&mut self, statement: &Node<Tree>, cut: Cut) -> Value {
        let text = self.tokens.statement_text(self.tokens.range(statement.span), &self.seams);
        self.separable(text, cut, |this| this.bare_statement(statement))
    }

    fn bare_statement(&mut self, statement: &Node<Tree>) -> Value {
        let span = statement.span;
        match &statement.node {
            Tree::Compound(_) => _ = self.statement_value(statement),
            Tree::Expression(Some(expression)) => return self.expression_statement(expression, span),
            Tree::Expression(None) => {}
            Tree::Labeled(labeled) => return self.labeled(labeled),
            Tree::If(choice) => self.if_statement(&choice.node, span),
            Tree::Switch(switch) => self.switch(&switch.node, span),
            Tree::While(repeat) => self.repetition(Some(&repeat.node.expression), None, &repeat.node.statement, span),
            Tree::DoWhile(repeat) => self.do_while(&repeat.node, span),
            Tree::For(repeat) => self.scoped(|this| this.for_statement(&repeat.node, span)),
            Tree::Goto(label) => self.goto(label, span),
            Tree::Break => self.jump(self.body.targets.on_break, span),
            Tree::Continue => self.jump(self.body.targets.on_continue, span),
            Tree::Return(value) => self.return_statement(value.as_deref(), span),
            Tree::Asm(assembly) => self.assembly(&assembly.node, span),
        }
        Value::VOID
    }

    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let kept = self.body.targets.cleanups.len();
        self.scopes.open();
        let result = lower(self);
        self.run_cleanups(kept);
        self.body.targets.cleanups.truncate(kept);
        self.scopes.close();
        result
    }

    fn expression_statement(&mut self, expression: &Node<Expression>, span: TreeSpan) -> Value {
        let first = self.body.code.next_node();
        let value = self.value(expression);
        // The semicolon goes with the effect: the write of `i++`, and the call rather than its value.
        let function = &self.body.code.function;
        let last = function.nodes.ids().next_back().filter(|&last| last >= first);
        let effect = last.map(|last| match function.nodes[last].op {
            Op::Result(call) => function.calls[call].node,
            _ => last,
        });
        self.claim_tokens(effect.as_slice(), self.tokens.range(span));
        value
    }

    fn return_statement(&mut self, expression: Option<&Node<Expression>>, span: TreeSpan) {
        let mut nodes = Vec::new();
        if let Some(expression) = expression {
            let (operand, ty) = (self.operand(expression), self.body.code.function.result);
            let apart = (operand.ty() == ty).then(|| self.apart(&operand)).flatten().map(|apart| self.passed_on(apart));
            let value = match &apart {
                Some(apart) => self.together(apart),
                None => self.rvalue(operand),
            };
            let value = self.converted(value, ty);
            nodes.push(self.body.code.node(Op::Return, ty, value.node.map(Input::value)));
            if let Some(apart) = apart {
                self.note_split(nodes[0], &apart);
                nodes.extend(apart.members);
            }
            self.claim_tokens(&nodes, self.tokens.range(expression.span));
        }
        self.run_cleanups(0);
        nodes.push(self.body.code.jump(BlockId::EXIT));
        self.claim_tokens(&nodes, self.tokens.range(span));
    }

    fn labeled(&mut self, labeled: &Node<ast::LabeledStatement>) -> Value {
        let ast::LabeledStatement { label, statement } = &labeled.node;
        let tokens = self.tokens.first(labeled.span)..self.tokens.first(statement.span);
        match (&label.node, self.body.targets.switch) {
            (ast::Label::Identifier(name), _) => self.place_label(self.tokens.spelling(name), tokens),
            (label, Some(switch)) => {
                // Without a label, its values would go where unmatched ones do.
                let (here, otherwise) = if matches!(label, ast::Label::Default) && !switch.has_default {
                    self.body.targets.switch = Some(Switch { has_default: true, ..switch });
                    (switch.unmatched, switch.after)
                } else {
                    let here = self.body.code.new_block();
                    self.body.code.edge(switch.head, here, false);
                    (here, switch.unmatched)
                };
                let body = self.body.code.new_block();
                self.body.code.leave_for(body);
                self.body.code.start(here);
                let node = self.body.code.pseudo_branch(body, otherwise);
                self.claim_tokens(&[node], tokens);
                self.body.code.start(body);
            }
            (_, None) => {}
        }
        self.statement(statement, Cut::Semicolon)
    }

    fn if_statement(&mut self, choice: &ast::IfStatement, span: TreeSpan) {
        let [yes, no] = [(); 2].map(|()| self.body.code.new_block());
        let tests = self.condition(&choice.condition, yes, no);
        self.claim_head(&tests, span, &choice.then_statement);
        self.body.code.start(yes);
        self.statement(&choice.then_statement, Cut::Semicolon);
        let Some(otherwise) = &choice.else_statement else { return self.body.code.fall_into(no) };
        let after = self.body.code.new_block();
        self.body.code.leave_for(after);
        self.body.code.start(no);
        let keyword = self.tokens.first(otherwise.span);
        let outer = self.body.code.aid;
        let aid =
            Aid { tokens: self.tokens.origin(keyword.saturating_sub(1)).into_iter().collect(), outer, label: None };
        self.body.code.aid = Some(self.body.code.function.aids.push(aid));
        self.statement(otherwise, Cut::Semicolon);
        self.body.code.aid = outer;
        self.body.code.fall_into(after);
    }

    fn switch(&mut self, switch: &ast::SwitchStatement, span: TreeSpan) {
        let value = self.value(&switch.expression);
        let [unmatched, after, before_labels] = [(); 3].map(|()| self.body.code.new_block());
        let head = self.body.code.current_block();
        let test = self.body.code.branch(value.node, &[unmatched]);
        self.claim_head(&[test], span, &switch.statement);
        self.body.code.edge(head, before_labels, true);
        self.body.code.start(before_labels);
        let outer_switch = self.body.targets.switch.replace(Switch { head, unmatched, after, has_default: false });
        self.loop_body(&switch.statement, after, self.body.targets.on_continue);
        let inner = std::mem::replace(&mut self.body.targets.switch, outer_switch);
        if !inner.is_some_and(|switch| switch.has_default) {
            self.body.code.edge(unmatched, after, false);
        }
        self.body.code.fall_into(after);
    }

    fn for_statement(&mut self, repeat: &ast::ForStatement, span: TreeSpan) {
        match &repeat.initializer.node {
            ForInitializer::Expression(expression) => _ = self.value(expression),
            ForInitializer::Declaration(declaration) => self.declaration(declaration),
            ForInitializer::Empty | ForInitializer::StaticAssert(_) => {}
        }
        self.repetition(repeat.condition.as_deref(), repeat.step.as_deref(), &repeat.statement, span);
    }

    fn repetition(
        &mut self,
        condition: Option<&Node<Expression>>,
        step: Option<&Node<Expression>>,
        body: &Node<Tree>,
        span: TreeSpan,
    ) {
        let [head, inside, next, after] = [(); 4].map(|()| self.body.code.new_block());
        self.body.code.fall_into(head);
        self.body.loops += 1;
        let tests = self.loop_condition(condition, inside, after);
        self.body.code.start(inside);
        self.loop_body(body, after, self.target(next));
        self.body.code.fall_into(next);
        if let Some(step) = step {
            self.value(step);
        }
        self.body.loops -= 1;
        self.claim_head(&tests, span, body);
        self.body.code.leave_for(head);
        self.body.code.start(after);
    }

    fn do_while(&mut self, repeat: &ast::DoWhileStatement, span: TreeSpan) {
        let [inside, next, after] = [(); 3].map(|()| self.body.code.new_block());
        // `do { .. } while (0)` is no loop.
        let repeats = literal_truth(&repeat.expression) != Some(false);
        self.body.code.fall_into(inside);
        self.body.loops += usize::from(repeats);
        self.loop_body(&repeat.statement, after, self.target(next));
        self.body.code.fall_into(next);
        if !repeats {
            return self.body.code.fall_into(after);
        }
        let tests = self.loop_condition(Some(&repeat.expression), inside, after);
        self.body.loops -= 1;
        self.claim_head(&tests, span, &repeat.statement);
        self.claim_tokens(&tests, self.tokens.range(repeat.statement.span).end..self.tokens.range(span).end);
        self.body.code.start(after);
    }

    fn loop_condition(&mut self, condition: Option<&Node<Expression>>, inside: BlockId, after: BlockId) -> Vec<NodeId> {
        match condition.filter(|condition| literal_truth(condition) != Some(true)) {
            Some(condition) => self.condition(condition, inside, after),
            None => vec![self.body.code.pseudo_branch(inside, after)],
        }
    }

    fn loop_body(&mut self, body: &Node<Tree>, after: BlockId, on_continue: Option<JumpTarget>) {
        let on_break = self.target(after);
        let outer = (self.body.targets.on_break, self.body.targets.on_continue);
        (self.body.targets.on_break, self.body.targets.on_continue) = (on_break, on_continue);
        self.statement(body, Cut::Semicolon);
        (self.body.targets.on_break, self.body.targets.on_continue) = outer;
    }

    /// Gives what stands before a statement's body, such as `if (` and `)`, to its tests.
    fn claim_head(&mut self, tests: &[NodeId], statement: TreeSpan, body: &Node<Tree>) {
        self.claim_tokens(tests, self.tokens.first(statement)..self.tokens.first(body.span));
    }
}

/// Only a plain number counts: anything that is computed may differ on the user's target.
fn literal_truth(expression: &Node<Expression>) -> Option<bool> {
    let Expression::Constant(constant) = &expression.node else { return None };
    let ast::Constant::Integer(integer) = &constant.node else { return None };
    Some(integer.number.bytes().any(|digit| digit != b'0'))
}
