//! The tree of direct dependences, which grows one node at a time.

use crate::query::{Criterion, Dependent, Step};
use crate::source::Span;
use crate::tui::model::Edition;

/// The nodes that are visible, each before its children.
#[derive(Default)]
pub(crate) struct DependenceTree(Vec<TreeNode>);

pub(crate) struct TreeNode {
    pub(crate) step: Step,
    /// Asked for its children.
    dependent: Dependent,
    pub(crate) depth: usize,
    pub(crate) state: NodeState,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeState {
    Closed,
    /// Its children are to be asked for.
    Opening,
    Open,
    Leaf,
}

impl DependenceTree {
    pub(super) fn rooted_at(criteria: &[Criterion], edition: &Edition) -> Self {
        let root = |criterion: &Criterion| {
            let place = edition.place_of_criterion(criterion);
            let start = edition.offset_of(place);
            let span = edition.symbol_at(place).map_or(Span { file: place.file, start, end: start }, |it| it.span);
            let step = Step { span, reason: format!("{} depends on", edition.label(criterion)) };
            TreeNode { step, dependent: Dependent::Criterion(criterion.clone()), depth: 0, state: NodeState::Opening }
        };
        Self(criteria.iter().map(root).collect())
    }

    pub(crate) fn nodes(&self) -> &[TreeNode] {
        &self.0
    }

    pub(crate) fn parent_of(&self, row: usize) -> Option<usize> {
        self.0[..row].iter().rposition(|node| node.depth < self.0[row].depth)
    }

    pub(crate) fn open(&mut self, row: usize) {
        self.0[row].state = NodeState::Opening;
    }

    pub(crate) fn close(&mut self, row: usize) {
        let descendants = self.0[row + 1..].iter().take_while(|node| node.depth > self.0[row].depth).count();
        self.0.drain(row + 1..row + 1 + descendants);
        self.0[row].state = NodeState::Closed;
    }

    /// The row of a node that is opening, and what to ask about. It is a leaf until it gets children.
    pub(crate) fn take_opening(&mut self) -> Option<(usize, Dependent)> {
        let row = self.0.iter().position(|node| node.state == NodeState::Opening)?;
        self.0[row].state = NodeState::Leaf;
        Some((row, self.0[row].dependent.clone()))
    }

    pub(super) fn add_children(&mut self, parent: usize, steps: Vec<(Step, Dependent)>) {
        if !steps.is_empty() {
            self.0[parent].state = NodeState::Open;
        }
        let depth = self.0[parent].depth + 1;
        let child = |(step, dependent)| TreeNode { step, dependent, depth, state: NodeState::Closed };
        self.0.splice(parent + 1..parent + 1, steps.into_iter().map(child));
    }
}
