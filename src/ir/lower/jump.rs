//! Jumps, labels, and the `cleanup` functions that run when a scope is left.

use lang_c::ast::{self, Expression};
use lang_c::span::{Node, Span as TreeSpan};
use rustc_hash::FxHashMap;

use super::lvalue::Lvalue;
use super::{Lowering, Value};
use crate::ir::*;
use crate::syntax::Spelling;

/// Where jumps go from the point being lowered.
#[derive(Default)]
pub(super) struct Targets {
    pub(super) on_break: Option<JumpTarget>,
    pub(super) on_continue: Option<JumpTarget>,
    pub(super) switch: Option<Switch>,
    /// Innermost last.
    pub(super) cleanups: Vec<Cleanup>,
    labels: FxHashMap<Spelling, Label>,
    /// The blocks of labels whose address is taken.
    addressed: Vec<BlockId>,
    /// The computed gotos, each with the block that it ends.
    computed: Vec<(BlockId, NodeId)>,
}

#[derive(Clone, Copy)]
pub(super) struct JumpTarget {
    pub(super) block: BlockId,
    /// How many cleanups are in scope there.
    pub(super) cleanups: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Switch {
    pub(super) head: BlockId,
    /// Where control goes when no case matches.
    pub(super) unmatched: BlockId,
    pub(super) after: BlockId,
    pub(super) has_default: bool,
}

#[derive(Clone)]
pub(super) struct Cleanup {
    pub(super) function: SymbolId,
    pub(super) variable: Lvalue,
}

#[derive(Clone)]
struct Label {
    block: BlockId,
    is_placed: bool,
    /// Those of its gotos, which show it.
    aids: Vec<AidId>,
    node: Option<NodeId>,
    tokens: Vec<crate::source::Span>,
}

impl Lowering<'_> {
    pub(super) fn target(&self, block: BlockId) -> Option<JumpTarget> {
        Some(JumpTarget { block, cleanups: self.body.targets.cleanups.len() })
    }

    pub(super) fn jump(&mut self, target: Option<JumpTarget>, statement: TreeSpan) {
        if let Some(target) = target {
            self.run_cleanups(target.cleanups);
            let node = self.body.code.jump(target.block);
            self.claim(node, statement);
        }
    }

    pub(super) fn goto(&mut self, label: &Node<ast::Identifier>, statement: TreeSpan) {
        // Which scopes it leaves is not known before its label is seen, so each cleanup may run.
        for cleanup in self.body.targets.cleanups.clone().into_iter().rev() {
            let [run, after] = [(); 2].map(|()| self.body.code.new_block());
            self.body.code.branch([], &[run, after]);
            self.body.code.start(run);
            self.run_cleanup(cleanup);
            self.body.code.fall_into(after);
        }
        let block = self.label(self.tokens.spelling(label)).block;
        let node = self.body.code.jump(block);
        self.show_label_with(node, self.tokens.spelling(label));
        self.claim(node, statement);
    }

    pub(super) fn place_label(&mut self, name: Spelling, tokens: std::ops::Range<usize>) {
        let label = self.label(name).clone();
        if label.is_placed {
            // A local label from a macro that is used twice: jumps may mean either.
            let [fork, here] = [(); 2].map(|()| self.body.code.new_block());
            self.body.code.leave_for(here);
            self.body.code.start(fork);
            self.body.code.leave_for(here);
            self.body.code.edge(label.block, fork, false);
            return self.body.code.start(here);
        }
        // The label has a block to itself, so that it can become a fork.
        self.body.code.fall_into(label.block);
        let node = self.body.code.node(Op::Declare, TypeId::VOID, []);
        let rest = self.body.code.new_block();
        self.body.code.fall_into(rest);
        let shown = self.tokens.origins(std::slice::from_ref(&tokens));
        self.claim_tokens(&[node], tokens);
        *self.label(name) = Label { is_placed: true, node: Some(node), tokens: shown, ..label };
    }

    pub(super) fn label_address(&mut self, label: &Node<ast::Identifier>) -> Value {
        let block = self.label(self.tokens.spelling(label)).block;
        self.body.targets.addressed.push(block);
        let node = self.body.code.compute(Carry::Nothing, TypeId::VOID_POINTER, []);
        Value::computed(TypeId::VOID_POINTER, node)
    }

    pub(super) fn computed_goto(&mut self, target: &Node<Expression>) -> Value {
        let value = self.value(target);
        let (from, skipped) = (self.body.code.current_block(), self.body.code.new_block());
        let node = self.body.code.branch(value.node, &[]);
        self.body.code.edge(from, skipped, true);
        self.body.targets.computed.push((from, node));
        self.body.code.start(skipped);
        Value::computed(TypeId::VOID, node)
    }

    /// Lets an `asm goto` go on, or to any of its labels.
    pub(super) fn branch_to_labels(&mut self, decider: Option<NodeId>, labels: &[String]) -> NodeId {
        let after = self.body.code.new_block();
        let labels = labels.iter().map(|name| Spelling::new(name));
        let targets: Vec<BlockId> = labels.clone().map(|name| self.label(name).block).chain([after]).collect();
        let node = self.body.code.branch(decider, &targets);
        labels.for_each(|name| self.show_label_with(node, name));
        self.body.code.start(after);
        node
    }

    /// Runs the cleanups beyond the first `kept`, innermost first.
    pub(super) fn run_cleanups(&mut self, kept: usize) {
        for cleanup in self.body.targets.cleanups.get(kept..).unwrap_or_default().to_vec().into_iter().rev() {
            self.run_cleanup(cleanup);
        }
    }

    /// Static initialisers are lowered apart from their function, but name its labels.
    pub(super) fn adopt_addressed_labels(&mut self, from: &mut Targets) {
        let mut names: Vec<Spelling> = std::mem::take(&mut from.labels).into_keys().collect();
        names.sort_unstable_by_key(|name| name.text());
        for name in names {
            let block = self.label(name).block;
            self.body.targets.addressed.push(block);
        }
    }

    /// Adds the edges and aids that had to wait for the end of the function.
    pub(super) fn resolve_labels(&mut self) {
        let Targets { labels, mut addressed, computed, .. } = std::mem::take(&mut self.body.targets);
        let code = &mut self.body.code;
        addressed.sort_unstable();
        addressed.dedup();
        if addressed.is_empty() {
            addressed.push(BlockId::EXIT);
        }
        // One test stands for them all, or an interpreter would have an edge for each pair of its instructions.
        if !computed.is_empty() {
            let [dispatch, end] = [(); 2].map(|()| code.new_block());
            code.leave_for(end);
            computed.iter().for_each(|&(from, _)| code.edge(from, dispatch, false));
            code.start(dispatch);
            code.branch(computed.iter().map(|&(_, goto)| goto), &addressed);
            code.start(end);
        }
        let mut labels: Vec<Label> = labels.into_values().collect();
        labels.sort_unstable_by_key(|label| label.block);
        for label in labels {
            if !label.is_placed {
                code.edge(label.block, BlockId::EXIT, false);
            }
            for &aid in &label.aids {
                (code.function.aids[aid].tokens, code.function.aids[aid].label) = (label.tokens.clone(), label.node);
            }
        }
    }

    fn run_cleanup(&mut self, cleanup: Cleanup) {
        let pointer = self.address_of(cleanup.variable.clone());
        let argument = self.body.code.argument(pointer.ty, pointer.node);
        let call = self.body.code.call(Callee::Symbol(cleanup.function), vec![argument], TypeId::VOID, Manner::Plain);
        // It is shown at the variable, having no text of its own.
        let node = self.body.code.function.calls[call].node;
        for token in self.tokens.origins(&[cleanup.variable.tokens]) {
            self.body.code.own(node, token);
        }
    }

    fn show_label_with(&mut self, node: NodeId, name: Spelling) {
        let function = &mut self.body.code.function;
        let aid = function.aids.push(Aid { outer: function.nodes[node].aid, ..Aid::default() });
        function.nodes[node].aid = Some(aid);
        self.label(name).aids.push(aid);
    }

    fn label(&mut self, name: Spelling) -> &mut Label {
        let code = &mut self.body.code;
        let fresh =
            || Label { block: code.new_block(), is_placed: false, aids: Vec::new(), node: None, tokens: Vec::new() };
        self.body.targets.labels.entry(name).or_insert_with(fresh)
    }
}
