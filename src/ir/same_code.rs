//! Whether two versions differ only in what no analysis reads: places in the text, and the values of most constants.
//!
//! Each comparison names every field, so that a new one cannot be forgotten.

use std::sync::Arc;

use super::types::{Member, Record};
use super::{Block, Call, Callee, Entity, Function, FunctionId, LinkedFunction, Local, NodeId, Program, Symbol, Unit};

/// How one version of a program differs from another.
#[derive(Default)]
pub(crate) struct Edits {
    /// Sorted: those whose code is other. With none, an analysis of one version holds for both.
    pub(crate) functions: Vec<FunctionId>,
    pub(crate) changes_calls: bool,
}

impl Program {
    /// `None` if the programs differ in more than the statements of their functions.
    ///
    /// `reads_constants` tells the library functions whose effects depend on their arguments' values: `__LINE__` is
    /// passed to many others, and changes with every new line.
    pub(crate) fn edited_since(&self, other: &Self, reads_constants: impl Fn(&str) -> bool) -> Option<Edits> {
        let has_same_calls = |own: &LinkedFunction, other: &LinkedFunction| {
            let is_harmless = |call: &Call| match call.callee {
                Callee::Symbol(symbol) => match self.entity(own.unit, symbol) {
                    Entity::Function(_) => true,
                    Entity::Global(global) => !reads_constants(&self.globals[global].name),
                },
                _ => false,
            };
            let is_same = |own: &Call, other: &Call| {
                own.has_same_ends(other)
                    && (is_harmless(own)
                        || alike(&own.arguments, &other.arguments, |it, to| it.constant == to.constant))
            };
            Arc::ptr_eq(&own.body, &other.body)
                || alike(own.body.calls.as_slice(), other.body.calls.as_slice(), is_same)
        };
        let is_alike = self.is_linked_alike(other)
            && alike(self.units.as_slice(), other.units.as_slice(), |own, other| own.has_same_declarations(other))
            && self.functions.len() == other.functions.len();
        let mut edits = is_alike.then(Edits::default)?;
        for ((id, own), other) in self.functions.enumerated().zip(other.functions.iter()) {
            let calls_otherwise = !has_same_calls(own, other);
            edits.changes_calls |= calls_otherwise;
            edits.functions.extend((calls_otherwise || !own.body.is_same_code(&other.body)).then_some(id));
        }
        Some(edits)
    }

    /// Whether no struct has changed or gone. Both link the same files.
    pub(crate) fn has_structs_of(&self, earlier: &Self) -> bool {
        let mut units = self.units.iter().zip(earlier.units.iter());
        units.all(|(own, earlier)| Arc::ptr_eq(own, earlier) || own.types.has_records_of(&earlier.types))
    }

    /// Whether the same numbers stand for their units, functions and globals, whatever the functions do.
    pub(crate) fn has_outline_of(&self, other: &Self) -> bool {
        let is_namesake = |own: &LinkedFunction, other: &LinkedFunction| {
            own.unit == other.unit && (Arc::ptr_eq(&own.body, &other.body) || own.body.name == other.body.name)
        };
        alike(self.units.as_slice(), other.units.as_slice(), |own, other| own.file == other.file)
            && alike(self.functions.as_slice(), other.functions.as_slice(), is_namesake)
            && alike(self.globals.as_slice(), other.globals.as_slice(), |own, other| own.name == other.name)
    }
}

impl Unit {
    /// Whether they differ at most in the statements of their functions.
    pub(crate) fn has_same_declarations(&self, other: &Self) -> bool {
        let Self {
            file,
            findings,
            types,
            symbols,
            functions,
            initialiser,
            puns,
            disguised,
            uses_devices,
            externals: _,
            names: _,
            blind_spots: _,
        } = self;
        let same_function = |(id, body): &(_, Arc<Function>), (other_id, other): &(_, Arc<Function>)| {
            id == other_id && body.has_same_header(other)
        };
        // Which models hold depends on the headers.
        std::ptr::eq(self, other)
            || (file, puns, disguised, uses_devices)
                == (&other.file, &other.puns, &other.disguised, &other.uses_devices)
                && alike(&findings.files, &other.findings.files, |left, right| left.name == right.name)
                && alike(&findings.missing_headers, &other.findings.missing_headers, |left, right| {
                    left.name == right.name
                })
                && types.has_same_entries(&other.types)
                && alike(types.records.as_slice(), other.types.records.as_slice(), Record::is_same_code)
                && alike(symbols.as_slice(), other.symbols.as_slice(), Symbol::is_same_code)
                && initialiser.is_same_code(&other.initialiser)
                && alike(functions, &other.functions, same_function)
    }
}

impl Function {
    /// Whether values and control pass between their nodes alike, whatever memory, types and callees those name.
    pub(crate) fn has_same_flow(&self, other: &Self) -> bool {
        let is_wired_alike = |own: &Call, other: &Call| {
            (own.node, own.result, own.manner) == (other.node, other.result, other.manner)
                && alike(&own.arguments, &other.arguments, |left, right| left.node == right.node)
        };
        std::ptr::eq(self, other)
            || alike(self.nodes.as_slice(), other.nodes.as_slice(), |left, right| left.op == right.op)
                && (&self.inputs, &self.blocks, &self.successors) == (&other.inputs, &other.blocks, &other.successors)
                && (&self.parameters, &self.splits) == (&other.parameters, &other.splits)
                && alike(self.calls.as_slice(), other.calls.as_slice(), is_wired_alike)
    }

    /// Whether control passes from call to call alike.
    pub(crate) fn calls_in_the_same_order(&self, other: &Self) -> bool {
        let [own, others] = [self, other].map(|function| {
            let first_in = |node: NodeId| function.calls.as_slice().partition_point(|call| call.node < node);
            let calls = |Block { nodes }: &Block| first_in(nodes.start)..first_in(nodes.end);
            Vec::from_iter(function.blocks.iter().map(calls))
        });
        self.successors == other.successors && own == others
    }

    fn has_same_header(&self, other: &Self) -> bool {
        (&self.name, self.source.is_some(), self.result, self.arity())
            == (&other.name, other.source.is_some(), other.result, other.arity())
    }

    /// The constants that are passed to calls aside.
    fn is_same_code(&self, other: &Self) -> bool {
        let Self {
            name: _,
            source: _,
            result: _,
            nodes,
            inputs,
            blocks,
            successors,
            places,
            calls,
            locals,
            parameters,
            is_variadic: _,
            splits,
            unsequenced,
            tokens: _,
            extents: _,
            aids: _,
            mentions: _,
            unspelled: _,
            statements: _,
        } = self;
        std::ptr::eq(self, other)
            || self.has_same_header(other)
                && alike(nodes.as_slice(), other.nodes.as_slice(), |left, right| {
                    (left.op, left.ty) == (right.op, right.ty)
                })
                && (inputs, blocks, successors, places)
                    == (&other.inputs, &other.blocks, &other.successors, &other.places)
                && alike(calls.as_slice(), other.calls.as_slice(), Call::is_same_but_for_constants)
                && (parameters, splits, unsequenced) == (&other.parameters, &other.splits, &other.unsequenced)
                && alike(locals.as_slice(), other.locals.as_slice(), |left, right| {
                    *left == Local { declarator: left.declarator.clone(), ..right.clone() }
                })
    }
}

impl Call {
    /// Whether they are alike but for their nodes and constants.
    fn has_same_ends(&self, other: &Self) -> bool {
        let Self { node: _, callee, arguments, result, allocates, taken_as, is_told_size, manner, never_returns } =
            self;
        (callee == &other.callee || matches!((callee, &other.callee), (Callee::Pointer(_), Callee::Pointer(_))))
            && (arguments.len(), result.is_some()) == (other.arguments.len(), other.result.is_some())
            && (allocates, taken_as, is_told_size, manner, never_returns)
                == (&other.allocates, &other.taken_as, &other.is_told_size, &other.manner, &other.never_returns)
    }

    fn is_same_but_for_constants(&self, other: &Self) -> bool {
        alike(&self.arguments, &other.arguments, |left, right| left.node == right.node)
            && *self == Self { arguments: self.arguments.clone(), ..other.clone() }
    }
}

impl Symbol {
    fn is_same_code(&self, other: &Self) -> bool {
        self.declarator.is_some() == other.declarator.is_some()
            && *self == Self { declarator: self.declarator.clone(), ..other.clone() }
    }
}

impl Record {
    fn is_same_code(&self, other: &Self) -> bool {
        let same_member =
            |left: &Member, right: &Member| *left == Member { declared_at: left.declared_at, ..right.clone() };
        self.has_same_layout(other)
            && alike(
                self.members.as_deref().unwrap_or_default(),
                other.members.as_deref().unwrap_or_default(),
                same_member,
            )
    }
}

fn alike<T>(left: &[T], right: &[T], is_same: impl Fn(&T, &T) -> bool) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(left, right)| is_same(left, right))
}
