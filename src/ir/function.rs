//! A function as a flow graph of parse-tree pieces.
//!
//! - A *node* is one piece of the parse tree: a read, a write, an operator, an argument, a call, a test or a jump.
//!   It owns the tokens that none of its operands own. A constant has no node; its tokens belong to its user.
//! - A *block* is a run of nodes that execute in order.
//! - A *pseudo edge* is one that control would take if a jump or a case label were not there (Kumar and Horwitz,
//!   "Better Slicing of Programs with Jumps and Switches", section 4).
//! - An *aid* is text that is shown with a node only to make a slice readable.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Place, SymbolId, TypeId};
use crate::base::{IdVec, Rows, define_id};
use crate::source::Span;

define_id!(NodeId);
define_id!(BlockId);
define_id!(LocalId);
define_id!(PlaceId);
define_id!(CallId);
define_id!(AidId);

#[derive(Clone, Debug, Default)]
pub(crate) struct Function {
    pub(crate) name: String,
    /// `None` for a function that was made up: initialisers, a library model, the outside caller.
    pub(crate) source: Option<Source>,
    pub(crate) result: TypeId,
    /// Operands come before their users.
    pub(crate) nodes: IdVec<NodeId, Node>,
    pub(crate) inputs: Rows<NodeId, Input>,
    pub(crate) tokens: Rows<NodeId, Span>,
    /// From the first to the last of those in each file.
    pub(crate) extents: SmallVec<[Span; 1]>,
    pub(crate) blocks: IdVec<BlockId, Block>,
    pub(crate) successors: Rows<BlockId, Successor>,
    pub(crate) places: IdVec<PlaceId, Place>,
    pub(crate) calls: IdVec<CallId, Call>,
    pub(crate) locals: IdVec<LocalId, Local>,
    /// The [`Op::Parameter`] nodes, in order.
    pub(crate) parameters: Vec<NodeId>,
    /// The last parameter stands for all remaining arguments.
    pub(crate) is_variadic: bool,
    pub(crate) splits: Vec<Split>,
    pub(crate) unsequenced: Vec<Unsequenced>,
    pub(crate) aids: IdVec<AidId, Aid>,
    pub(crate) mentions: Vec<Mention>,
    /// Those of members that a macro's body names, or an item of an initialiser fills.
    pub(crate) unspelled: Vec<Mention>,
    /// Outer statements come before those inside them.
    pub(crate) statements: Vec<Statement>,
}

/// How many parameters a function has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Arity {
    count: u32,
    is_variadic: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) name: Span,
    pub(crate) extent: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) op: Op,
    /// Of the value that it yields or writes.
    pub(crate) ty: TypeId,
    pub(crate) aid: Option<AidId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Entry,
    /// Reached by a normal return.
    Exit,
    Parameter,
    /// A declarator without an initialiser, or a label: it does nothing.
    Declare,
    Read(PlaceId),
    Write(PlaceId),
    Address(PlaceId),
    Compute(Carry),
    Argument,
    Call(CallId),
    Result(CallId),
    /// The value of `return e`, which is kept apart from its jump (Kumar and Horwitz, section 6.1).
    Return,
    /// A test that decides which block is next.
    Branch,
    /// A pseudo-predicate: `goto`, `break`, `continue`, `return`, a case label or the head of an endless loop.
    Jump,
}

/// What becomes of a pointer among an operator's operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Carry {
    /// The result holds none: a comparison, say.
    Nothing,
    /// The result is one of the operands.
    Same,
    /// Integer arithmetic, after which it may point anywhere in its object.
    Disturbed,
    /// A cast of a pointer to an integer too narrow for it on this target.
    Narrowed,
    /// A cast of such an integer to a pointer.
    Widened,
    /// A cast of any other integer to a pointer.
    Restored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Input {
    pub(crate) node: NodeId,
    pub(crate) role: InputKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputKind {
    Value,
    /// It decides where a read, a write or a call goes.
    Address,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Block {
    /// A [`Op::Branch`] or [`Op::Jump`] is always the last.
    pub(crate) nodes: Range<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Successor {
    pub(crate) block: BlockId,
    pub(crate) is_pseudo: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Call {
    pub(crate) node: NodeId,
    pub(crate) callee: Callee,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) result: Option<NodeId>,
    /// What the result is taken to point to, should it be a fresh block.
    pub(crate) allocates: Option<TypeId>,
    /// What the pointer that the result is first converted to points to.
    pub(crate) taken_as: Option<TypeId>,
    /// `sizeof` stands among its arguments.
    pub(crate) is_told_size: bool,
    pub(crate) manner: Manner,
    /// A declaration says so.
    pub(crate) never_returns: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Callee {
    Symbol(SymbolId),
    Pointer(NodeId),
    /// Code that cannot be looked into, and the start of a sentence that says why.
    Opaque(String),
    /// The one function that calls whatever has been handed to such code.
    Callbacks,
    /// The one function that calls a library's entry points again, from a callback.
    OutsideCaller,
    /// The functions that the program starts with, which the analysis links as it finds them.
    Roots,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Manner {
    #[default]
    Plain,
    /// The last argument also stands for any that are missing.
    Spread,
    /// As `Spread`, and it may happen at any later time, beside other code: a thread.
    Later,
    /// The same, but other code waits meanwhile: a handler.
    Interrupting,
    /// The arguments come from outside the program.
    FromOutside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Argument {
    pub(crate) node: NodeId,
    pub(crate) constant: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Local {
    /// Empty for one that was made up, such as a compound literal.
    pub(crate) name: String,
    pub(crate) ty: TypeId,
    pub(crate) declarator: Option<Declarator>,
    pub(crate) is_parameter: bool,
    /// A pointer to it exists.
    pub(crate) is_addressed: bool,
    /// It is defined `const`, so only its initialiser writes it.
    pub(crate) is_constant: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Declarator {
    pub(crate) name: Span,
    /// With the specifiers, without the initialiser.
    pub(crate) tokens: Vec<Span>,
}

/// A struct that crosses a call by value, with a node for each member. Where both sides have one of the same layout,
/// dependences go from member to member. For all other purposes the members are operands of the whole, or it of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Split {
    /// An argument, a parameter, a returned value or a call's result.
    pub(crate) whole: NodeId,
    pub(crate) layout: u64,
    pub(crate) members: Vec<NodeId>,
}

/// Two adjacent runs of nodes that C lets execute in either order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unsequenced {
    pub(crate) first: Range<NodeId>,
    pub(crate) second: Range<NodeId>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Aid {
    pub(crate) tokens: Vec<Span>,
    /// Shown whenever this one is.
    pub(crate) outer: Option<AidId>,
    /// The label that a `goto` needs.
    pub(crate) label: Option<NodeId>,
}

/// A name where it is written, with a node that it takes part in.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub(crate) name: Span,
    /// Where the text of `s->len` starts, for the name `len`.
    pub(crate) path_start: u32,
    /// Otherwise a macro's body holds the name, and `name` is the macro's.
    pub(crate) is_verbatim: bool,
    pub(crate) node: NodeId,
    pub(crate) referent: Referent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Referent {
    Local(LocalId),
    Symbol(SymbolId),
    /// With the place of its declaration.
    Member(Option<Span>),
}

/// A statement, or a local's initialiser, whose text can be cut out.
#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) text: Span,
    pub(crate) nodes: Range<NodeId>,
    pub(crate) cut: Cut,
}

/// What must stand in the place of a statement that is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    Nothing,
    /// It is the body of another statement.
    Semicolon,
}

impl NodeId {
    pub(crate) const ENTRY: Self = Self(0);
}

/// The first blocks of every function.
impl BlockId {
    pub(crate) const ENTRY: Self = Self(0);
    /// Holds the [`Op::Exit`] node.
    pub(crate) const EXIT: Self = Self(1);
    /// Where `longjmp` goes. It is empty.
    pub(crate) const UNWIND: Self = Self(2);
    /// Where `exit` goes. It is empty.
    pub(crate) const HALT: Self = Self(3);
}

impl Op {
    pub(crate) fn place(self) -> Option<PlaceId> {
        match self {
            Self::Read(place) | Self::Write(place) | Self::Address(place) => Some(place),
            _ => None,
        }
    }
}

impl Manner {
    pub(crate) fn is_later(self) -> bool {
        matches!(self, Self::Later | Self::Interrupting)
    }
}

impl Input {
    pub(crate) fn value(node: NodeId) -> Self {
        Self { node, role: InputKind::Value }
    }
}

impl Function {
    /// The operands that a node's value is made from.
    pub(crate) fn values(&self, node: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.inputs[node].iter().filter(|input| input.role == InputKind::Value).map(|input| input.node)
    }

    pub(crate) fn place_of(&self, node: NodeId) -> Option<&Place> {
        self.nodes[node].op.place().map(|place| &self.places[place])
    }

    pub(crate) fn split_of(&self, whole: NodeId) -> Option<&Split> {
        self.splits.iter().find(|split| split.whole == whole)
    }

    /// Each with the index of its parameter.
    pub(crate) fn parameter_splits(&self) -> impl Iterator<Item = (usize, &Split)> + Clone {
        self.parameters.iter().enumerate().filter_map(|(index, &node)| Some((index, self.split_of(node)?)))
    }

    /// That of any `return` that has one.
    pub(crate) fn result_split(&self) -> Option<&Split> {
        self.splits.iter().find(|split| self.nodes[split.whole].op == Op::Return)
    }

    /// The parameter that a node is, or is a member of.
    pub(crate) fn parameter_in(&self, node: NodeId) -> Option<NodeId> {
        let whole = self.parameter_splits().find(|(_, split)| split.members.contains(&node));
        Some(whole.map_or(node, |(_, split)| split.whole)).filter(|&node| self.nodes[node].op == Op::Parameter)
    }

    /// The blocks that values come from. Code that cannot run gets those of the code before it.
    pub(crate) fn predecessors(&self) -> Rows<BlockId, BlockId> {
        let mut is_entered = IdVec::filled(false, self.blocks.len());
        self.successors.items().iter().for_each(|next| is_entered[next.block] |= !next.is_pseudo);
        let edges = self.successors.pairs().filter(|(_, next)| !next.is_pseudo || !is_entered[next.block]);
        Rows::grouped(self.blocks.len(), edges.map(|(from, next)| (next.block, from)))
    }

    /// The tokens that show a node: a call's value is shown by the call.
    pub(crate) fn tokens_of(&self, node: NodeId) -> &[Span] {
        match self.nodes[node].op {
            Op::Result(call) => &self.tokens[self.calls[call].node],
            _ => &self.tokens[node],
        }
    }

    /// Which parameters the argument at `index` of `call` is passed to.
    pub(crate) fn parameters_for(&self, call: &Call, index: usize) -> Range<usize> {
        self.arity().parameters_for(call, index)
    }

    pub(crate) fn arity(&self) -> Arity {
        Arity { count: self.parameters.len() as u32, is_variadic: self.is_variadic }
    }
}

impl Arity {
    /// As [`Function::parameters_for`].
    pub(crate) fn parameters_for(self, call: &Call, index: usize) -> Range<usize> {
        let count = self.count as usize;
        let first = if self.is_variadic { index.min(count - 1) } else { index.min(count) };
        let spreads = call.manner != Manner::Plain && index + 1 == call.arguments.len();
        first..if spreads { count } else { (first + 1).min(count) }
    }
}
