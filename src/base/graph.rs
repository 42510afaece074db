//! Hands graphs over typed ids to petgraph.

use petgraph::graph::{DiGraph, NodeIndex};

use super::Id;

pub(crate) fn graph_of<I: Id>(count: usize, edges: impl Iterator<Item = (I, I)>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::with_capacity(count, 2 * count);
    (0..count).for_each(|_| _ = graph.add_node(()));
    edges.for_each(|(from, to)| _ = graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ()));
    graph
}

/// The strongly connected components, each after all that it leads to.
pub(crate) fn components<I: Id>(count: usize, edges: impl Iterator<Item = (I, I)>) -> Vec<Vec<I>> {
    let found = petgraph::algo::kosaraju_scc(&graph_of(count, edges));
    found.into_iter().map(|component| component.into_iter().map(|node| I::new(node.index())).collect()).collect()
}
