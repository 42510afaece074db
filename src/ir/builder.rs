//! Puts a function together node by node. Lowering uses it, and so do the functions that are made up later.

use smallvec::SmallVec;

use super::*;
use crate::base::{IdVec, Rows, take_exactly};
use crate::source::Span;

/// Those that [`BlockId`] names.
const FIRST_BLOCKS: usize = 4;

#[derive(Default)]
pub(crate) struct FunctionBuilder {
    pub(crate) function: Function,
    /// Given to each new node.
    pub(super) aid: Option<AidId>,
    current: BlockId,
    edges: Vec<(BlockId, Successor)>,
    tokens: Vec<(NodeId, Span)>,
    /// The latest place that was all of each local.
    whole_locals: IdVec<LocalId, Option<PlaceId>>,
}

impl FunctionBuilder {
    pub(crate) fn new(name: &str) -> Self {
        let mut builder = Self::default();
        builder.begin(name);
        builder
    }

    /// Only while it holds no function.
    pub(super) fn begin(&mut self, name: &str) {
        (self.function.name, self.current) = (name.to_owned(), BlockId::ENTRY);
        self.function.blocks.extend(std::iter::repeat_n(Block::default(), FIRST_BLOCKS));
        self.node(Op::Entry, TypeId::VOID, []);
    }

    pub(super) fn is_untouched(&self) -> bool {
        let Function { nodes, blocks, locals, aids, .. } = &self.function;
        (nodes.len(), blocks.len(), locals.len(), aids.len(), self.edges.len()) == (1, FIRST_BLOCKS, 0, 0, 0)
    }

    pub(crate) fn next_node(&self) -> NodeId {
        self.function.nodes.next_id()
    }

    pub(crate) fn node(&mut self, op: Op, ty: TypeId, inputs: impl IntoIterator<Item = Input>) -> NodeId {
        self.function.inputs.push(inputs);
        self.function.nodes.push(Node { op, ty, aid: self.aid })
    }

    pub(crate) fn compute(&mut self, carry: Carry, ty: TypeId, values: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.node(Op::Compute(carry), ty, values.into_iter().map(Input::value))
    }

    pub(crate) fn parameter(&mut self, ty: TypeId) -> NodeId {
        let node = self.node(Op::Parameter, ty, []);
        self.function.parameters.push(node);
        node
    }

    /// `indices` are the nodes besides the place's own pointer that decide where it is.
    pub(crate) fn read(&mut self, place: Place, ty: TypeId, indices: &[NodeId]) -> NodeId {
        self.access(Op::Read, place, ty, indices, None)
    }

    pub(crate) fn write(&mut self, place: Place, ty: TypeId, indices: &[NodeId], value: Option<NodeId>) -> NodeId {
        self.access(Op::Write, place, ty, indices, value)
    }

    pub(crate) fn address(&mut self, place: Place, ty: TypeId, indices: &[NodeId]) -> NodeId {
        if let Base::Local(local) = place.base {
            // An operand that is not evaluated is lowered apart from its function's locals.
            if self.function.locals.get(local).is_some() {
                self.function.locals[local].is_addressed = true;
            }
        }
        let inputs = pointer_of(&place).into_iter().chain(indices.iter().copied()).map(Input::value);
        let place = self.number(place);
        self.node(Op::Address(place), ty, inputs)
    }

    pub(crate) fn argument(&mut self, ty: TypeId, value: Option<NodeId>) -> Argument {
        Argument { node: self.node(Op::Argument, ty, value.map(Input::value)), constant: None }
    }

    pub(crate) fn call(&mut self, callee: Callee, arguments: Vec<Argument>, result: TypeId, manner: Manner) -> CallId {
        let call = self.function.calls.next_id();
        let pointer = match callee {
            Callee::Pointer(node) => Some(Input { node, role: InputKind::Address }),
            _ => None,
        };
        let node = self.node(Op::Call(call), TypeId::VOID, pointer);
        let result = (result != TypeId::VOID).then(|| self.node(Op::Result(call), result, []));
        self.function.calls.push(Call {
            node,
            callee,
            arguments,
            result,
            allocates: None,
            taken_as: None,
            manner,
            never_returns: false,
            is_told_size: false,
        })
    }

    /// Calls the function that `callee` points to with the values of `parameters`, and returns what it does.
    pub(super) fn forward(&mut self, callee: NodeId, parameters: &[NodeId], result: TypeId) {
        let arguments =
            parameters.iter().map(|&node| self.argument(self.function.nodes[node].ty, Some(node))).collect();
        let manner = if self.function.is_variadic { Manner::Spread } else { Manner::Plain };
        let call = self.call(Callee::Pointer(callee), arguments, result, manner);
        self.function.result = result;
        if let Some(value) = self.function.calls[call].result {
            self.node(Op::Return, result, [Input::value(value)]);
        }
    }

    pub(crate) fn new_block(&mut self) -> BlockId {
        self.function.blocks.push(Block::default())
    }

    /// Ends the current block with a test of `values` that leads to one of `targets`.
    pub(crate) fn branch(&mut self, values: impl IntoIterator<Item = NodeId>, targets: &[BlockId]) -> NodeId {
        let node = self.node(Op::Branch, TypeId::VOID, values.into_iter().map(Input::value));
        for &target in targets {
            self.edge(self.current, target, false);
        }
        node
    }

    /// Ends the current block with a jump, and goes on in the block that it skips.
    pub(crate) fn jump(&mut self, target: BlockId) -> NodeId {
        let skipped = self.new_block();
        let node = self.pseudo_branch(target, skipped);
        self.start(skipped);
        node
    }

    /// Ends the current block with a pseudo-predicate.
    pub(super) fn pseudo_branch(&mut self, taken: BlockId, never_taken: BlockId) -> NodeId {
        self.edge(self.current, taken, false);
        self.edge(self.current, never_taken, true);
        self.node(Op::Jump, TypeId::VOID, [])
    }

    /// Lets the current block run on into `target`.
    pub(crate) fn leave_for(&mut self, target: BlockId) {
        self.edge(self.current, target, false);
    }

    pub(crate) fn fall_into(&mut self, block: BlockId) {
        self.leave_for(block);
        self.start(block);
    }

    /// Goes on in `block`. The current block must have been given its successors.
    pub(crate) fn start(&mut self, block: BlockId) {
        let next = self.next_node();
        self.function.blocks[self.current].nodes.end = next;
        self.function.blocks[block].nodes = next..next;
        self.current = block;
    }

    pub(super) fn current_block(&self) -> BlockId {
        self.current
    }

    pub(super) fn edge(&mut self, from: BlockId, block: BlockId, is_pseudo: bool) {
        self.edges.push((from, Successor { block, is_pseudo }));
    }

    pub(super) fn own(&mut self, node: NodeId, token: Span) {
        // All the tokens of a macro's body have one origin.
        if self.tokens.last() != Some(&(node, token)) {
            self.tokens.push((node, token));
        }
    }

    pub(crate) fn finish(mut self) -> Function {
        self.take()
    }

    /// Finishes the function, and keeps its room for one that is [begun](Self::begin) next.
    pub(super) fn take(&mut self) -> Function {
        self.aid = None;
        self.fall_into(BlockId::EXIT);
        self.node(Op::Exit, TypeId::VOID, []);
        self.start(BlockId::HALT);
        let open = &mut self.function;
        let tokens = Rows::grouped(open.nodes.len(), self.tokens.iter().copied());
        let function = Function {
            name: std::mem::take(&mut open.name),
            extents: extents(open.source, tokens.items()),
            source: open.source.take(),
            result: std::mem::take(&mut open.result),
            nodes: open.nodes.take_exactly(),
            inputs: open.inputs.take_exactly(),
            tokens,
            successors: Rows::grouped(open.blocks.len(), self.edges.iter().copied()),
            blocks: open.blocks.take_exactly(),
            places: open.places.take_exactly(),
            calls: open.calls.take_exactly(),
            locals: open.locals.take_exactly(),
            parameters: take_exactly(&mut open.parameters),
            is_variadic: std::mem::take(&mut open.is_variadic),
            splits: take_exactly(&mut open.splits),
            unsequenced: take_exactly(&mut open.unsequenced),
            aids: open.aids.take_exactly(),
            mentions: take_exactly(&mut open.mentions),
            unspelled: take_exactly(&mut open.unspelled),
            statements: take_exactly(&mut open.statements),
        };
        self.tokens.clear();
        self.edges.clear();
        self.whole_locals.iter_mut().take(function.locals.len()).for_each(|known| *known = None);
        function
    }

    /// Most accesses are to all of a local, and those share their place.
    fn number(&mut self, place: Place) -> PlaceId {
        let Function { places, locals, .. } = &mut self.function;
        match place.base {
            Base::Local(local) if place.steps.is_empty() && locals.get(local).is_some() => {
                self.whole_locals.extend((self.whole_locals.len()..locals.len()).map(|_| None));
                let known = self.whole_locals[local].filter(|&known| places[known] == place);
                *self.whole_locals[local].insert(known.unwrap_or_else(|| places.push(place)))
            }
            _ => places.push(place),
        }
    }

    fn access(
        &mut self,
        op: fn(PlaceId) -> Op,
        place: Place,
        ty: TypeId,
        indices: &[NodeId],
        value: Option<NodeId>,
    ) -> NodeId {
        let deciders = pointer_of(&place).into_iter().chain(indices.iter().copied());
        let inputs = deciders.map(|node| Input { node, role: InputKind::Address }).chain(value.map(Input::value));
        let place = self.number(place);
        self.node(op(place), ty, inputs)
    }
}

fn extents(source: Option<Source>, tokens: &[Span]) -> SmallVec<[Span; 1]> {
    let mut extents: SmallVec<[Span; 1]> = source.iter().map(|source| source.extent).collect();
    let joined =
        |left: Span, right: &Span| Span { start: left.start.min(right.start), end: left.end.max(right.end), ..left };
    for token in tokens.chunk_by(|left, right| left.file == right.file).map(|run| run.iter().fold(run[0], joined)) {
        match extents.iter_mut().rfind(|extent| extent.file == token.file) {
            Some(extent) => *extent = joined(*extent, &token),
            None => extents.push(token),
        }
    }
    extents
}

fn pointer_of(place: &Place) -> Option<NodeId> {
    match place.base {
        Base::Pointer(node) => Some(node),
        _ => None,
    }
}
