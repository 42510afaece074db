//! A function's dependence graph in Graphviz's language.

use std::io::{self, Write};

use petgraph::dot::{Config, Dot};
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};

use crate::query::{FunctionGraph, MemoryEffect};
use crate::source::{Sources, printable};

pub(super) fn write(out: &mut dyn Write, function: &FunctionGraph, sources: &Sources) -> io::Result<()> {
    let mut graph = DiGraph::<String, &str>::new();
    for node in &function.nodes {
        let line = node.span.and_then(|span| Some(sources.get(span.file)?.line_of(span.start)));
        let detail = line.map_or(node.kind.into(), |line| format!("{}, line {line}", node.kind));
        graph.add_node(label([node.label.clone(), detail].into_iter()));
    }
    graph.extend_with_edges(function.edges.iter().map(|edge| (edge.from as u32, edge.to as u32, edge.kind)));
    let title = format!("Summary of {}()", function.function.name);
    let summary = graph.add_node(label([title].into_iter().chain(function.summary.iter().map(effect))));

    let edge_style = |_, edge: EdgeReference<&str>| {
        String::from(match *edge.weight() {
            "control" => "style = bold ",
            "flow" => "color = royalblue fontcolor = royalblue ",
            "summary" => "style = dashed color = darkgreen fontcolor = darkgreen ",
            _ => "style = dotted ",
        })
    };
    let node_style = |_, (index, _): (NodeIndex, _)| String::from(if index == summary { "shape = note " } else { "" });
    let content = Dot::with_attr_getters(&graph, &[Config::GraphContentOnly], &edge_style, &node_style);
    writeln!(out, "digraph {{\n    node [ shape = box fontname = monospace ]\n    edge [ fontsize = 10 ]\n{content}}}")
}

fn effect(effect: &MemoryEffect) -> String {
    let inputs =
        if effect.depends_on.is_empty() { String::new() } else { format!(", from {}", effect.depends_on.join(", ")) };
    format!("{}: {} modified{inputs}", effect.name, effect.modified)
}

/// petgraph escapes quotes, backslashes and line ends. Graphviz also reads HTML entities, which `&lt;` in C is not.
fn label(lines: impl Iterator<Item = String>) -> String {
    lines.map(|line| printable(&line).replace('&', "&amp;") + "\n").collect()
}
