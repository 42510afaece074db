//! The text that is shown with a function's nodes.

use crate::ir::{Base, Declarator, Entity, Function, FunctionId, GlobalId, NodeId, Op, Program};
use crate::source::Span;

/// A declarator that defines a large struct is shown by so many of its last tokens.
const LONGEST_DECLARATOR: usize = 32;
/// A long chain of `else if` shows only its nearest links with each node. Its tests show the rest.
const MOST_OUTER_AIDS: usize = 4;

pub(super) fn for_each_span(body: &Function, mut visit: impl FnMut(Span)) {
    body.tokens.items().iter().for_each(|&span| visit(span));
    for_each_aid(body, |_, span| visit(span));
}

/// `else`, the labels of gotos, and the declarators of the locals that are written by name.
pub(super) fn for_each_aid(body: &Function, mut visit: impl FnMut(NodeId, Span)) {
    for (id, node) in body.nodes.enumerated() {
        let declared = match written_base(body, id) {
            Some(Base::Local(local)) => shown_of(body.locals[local].declarator.as_ref()),
            _ => &[],
        };
        let outer = std::iter::successors(node.aid, |&aid| body.aids[aid].outer).take(MOST_OUTER_AIDS);
        outer.flat_map(|aid| &body.aids[aid].tokens).chain(declared).for_each(|&span| visit(id, span));
    }
}

/// Those of static storage that it writes by name.
pub(super) fn variables_written(program: &Program, function: FunctionId) -> impl Iterator<Item = (NodeId, GlobalId)> {
    let function = &program.functions[function];
    function.body.nodes.ids().filter_map(|node| match written_base(&function.body, node)? {
        Base::Symbol(symbol) if let Entity::Global(global) = program.entity(function.unit, symbol) => {
            Some((node, global))
        }
        _ => None,
    })
}

/// Empty for a function.
pub(super) fn declarator_of(program: &Program, global: GlobalId) -> &[Span] {
    let variable = program.global_symbol(global).filter(|(_, ty)| !ty.is_function());
    shown_of(variable.and_then(|(symbol, _)| symbol.declarator.as_ref()))
}

fn written_base(body: &Function, node: NodeId) -> Option<Base> {
    if let Op::Write(place) = body.nodes[node].op { Some(body.places[place].base) } else { None }
}

fn shown_of(declarator: Option<&Declarator>) -> &[Span] {
    declarator.map_or(&[], |it| &it.tokens[it.tokens.len().saturating_sub(LONGEST_DECLARATOR)..])
}
