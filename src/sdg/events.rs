//! What an instance's nodes and calls do to its variables, in the order of the nodes.

use std::ops::Range;

use super::classes::ClassId;
use super::draft::vertex_of;
use super::{Interface, Ports, VertexId};
use crate::base::{IdVec, Interner, Rows, define_id, holds_any, id_range, take_exactly};
use crate::ir::{CallId, LocalId, Manner, NodeId, Op, Unsequenced};
use crate::memory::{Access, CallSite, InstanceId, LinkId, Memory, Mode, RegionId};

define_id!(
    /// A class, or a scalar local that no pointer reaches.
    VariableId
);

/// Its vertices are numbered from the start of their part.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Events {
    /// Sorted by node.
    all: Vec<Event>,
    pub(crate) formals: IdVec<VariableId, Formals>,
    /// Writes and the uses that they reach with no variable between: a read's sole writers, and those that come
    /// first only because C leaves the order open.
    pub(crate) direct: Vec<(VertexId, VertexId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Event {
    pub(crate) node: NodeId,
    pub(crate) action: Action,
    pub(crate) variable: VariableId,
    pub(crate) vertex: VertexId,
}

/// In the order that they take effect at one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    Use,
    Overwrite,
    MayWrite,
}

/// The slots by which a variable comes from the caller and goes back.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Formals {
    pub(crate) input: Option<usize>,
    pub(crate) output: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Tracked {
    Local(LocalId),
    Class(ClassId),
}

struct Collector<'a> {
    memory: &'a Memory,
    interfaces: &'a IdVec<InstanceId, Interface>,
    instance: InstanceId,
    variables: Interner<VariableId, Tracked>,
    events: Vec<Event>,
}

impl Events {
    /// `actuals` gives the ports of each of the instance's links.
    pub(crate) fn of(
        memory: &Memory,
        interfaces: &IdVec<InstanceId, Interface>,
        instance: InstanceId,
        actuals: impl Fn(LinkId) -> Ports,
    ) -> Self {
        let body = &memory.instances[instance].body;
        let mut collector = Collector {
            memory,
            interfaces,
            instance,
            variables: Interner::default(),
            events: Vec::with_capacity(body.nodes.len()),
        };
        for (node, entry) in body.nodes.enumerated() {
            let first = collector.events.len();
            match entry.op {
                Op::Read(_) if memory.sole_writers.has(instance, node) => continue,
                Op::Read(_) | Op::Write(_) => collector.access(node, matches!(entry.op, Op::Write(_))),
                Op::Call(call) => collector.call(call, &actuals),
                _ => continue,
            }
            collector.tidy(first);
        }
        if memory.has_sudden_jumps {
            collector.land_from_anywhere();
        }
        let touches = memory.effects.of_instance[instance].iter().zip(&interfaces[instance].slots);
        let passed: Vec<_> =
            touches.map(|(touch, &slot)| (collector.class(touch.region), touch.mode, slot as usize)).collect();
        let mut formals = IdVec::filled(Formals::default(), collector.variables.values().len());
        for (variable, mode, slot) in passed {
            let Formals { input, output } = &mut formals[variable];
            *(if mode == Mode::Read { input } else { output }) = Some(slot);
        }
        let sole = memory.sole_writers.of_instance(instance).iter();
        let direct = sole.map(|&(read, write)| (vertex_of(write), vertex_of(read))).collect();
        let mut events = Self { all: take_exactly(&mut collector.events), formals, direct };
        events.allow_either_order(&body.unsequenced);
        events
    }

    pub(crate) fn all(&self) -> &[Event] {
        &self.all
    }

    pub(crate) fn among(&self, nodes: &Range<NodeId>) -> &[Event] {
        &self.all[self.indices(nodes)]
    }

    fn indices(&self, nodes: &Range<NodeId>) -> Range<usize> {
        let start = self.all.partition_point(|event| event.node < nodes.start);
        start..start + self.all[start..].partition_point(|event| event.node < nodes.end)
    }

    /// Where two operands touch one variable, neither's write is sure to hide older values from the other.
    fn allow_either_order(&mut self, operands: &[Unsequenced]) {
        let writes: Vec<usize> = (0..self.all.len()).filter(|&index| self.all[index].action != Action::Use).collect();
        let has_write = |range: Range<usize>| holds_any(&range, &writes);
        let mut by_variable = None;
        for Unsequenced { first, second } in operands {
            let (first, second) = (self.indices(first), self.indices(second));
            if first.is_empty() || !has_write(first.start..second.end) {
                continue;
            }
            let indexed = || {
                Rows::grouped(
                    self.formals.len(),
                    self.all.iter().enumerate().map(|(index, event)| (event.variable, index)),
                )
            };
            let by_variable: &Rows<VariableId, usize> = by_variable.get_or_insert_with(indexed);
            for late in second {
                let same = &by_variable[self.all[late].variable];
                let from_first = &same[same.partition_point(|&index| index < first.start)..];
                for &early in from_first.iter().take_while(|&&index| index < first.end) {
                    match (self.all[early].action, self.all[late].action) {
                        (Action::Use, Action::Use) => {}
                        (Action::Use, _) => self.direct.push((self.all[late].vertex, self.all[early].vertex)),
                        (_, Action::Use) => self.all[early].action = Action::MayWrite,
                        _ => self.all[late].action = Action::MayWrite,
                    }
                }
            }
        }
    }
}

impl Collector<'_> {
    fn access(&mut self, node: NodeId, writes: bool) {
        let action = |is_sure: bool| match (writes, is_sure) {
            (false, _) => Action::Use,
            (true, true) => Action::Overwrite,
            (true, false) => Action::MayWrite,
        };
        match self.memory.regions.access(self.instance, node) {
            Access::None => {}
            Access::Private { local, is_sure } => {
                let variable = self.variables.intern(Tracked::Local(local));
                self.events.push(Event { node, action: action(is_sure), variable, vertex: vertex_of(node) });
            }
            Access::Shared { regions, is_sure } => {
                for &region in &self.memory.effects.followed[regions] {
                    let (variable, action) = (self.class(region), action(is_sure && self.memory.is_single(region)));
                    self.events.push(Event { node, action, variable, vertex: vertex_of(node) });
                }
            }
        }
    }

    fn call(&mut self, call: CallId, actuals: impl Fn(LinkId) -> Ports) {
        let (memory, calls) = (self.memory, &self.memory.calls);
        let links = id_range(&calls.links_at(CallSite { instance: self.instance, call }));
        let (node, manner) = (
            memory.instances[self.instance].body.calls[call].node,
            memory.instances[self.instance].body.calls[call].manner,
        );
        // Hubs carry all that a thread or a handler reads and writes, and all that most other calls do.
        if manner.is_later() || links.clone().all(|link| memory.effects.of_link[link].is_empty()) {
            return;
        }
        let comes_back = |link: LinkId| memory.endings[calls.links[link].callee].comes_back();
        let mut overwritten = Vec::new();
        for link in links.clone() {
            let (callee, ports) = (calls.links[link].callee, actuals(link));
            // Within a recursive component it is not yet known what is always written.
            let is_settled = calls.ranks[callee] != calls.ranks[self.instance] && manner == Manner::Plain;
            for &touch in
                memory.effects.of_link[link].iter().filter(|touch| touch.mode == Mode::Read || comes_back(link))
            {
                let (variable, slot) = (self.class(touch.region), self.interfaces[callee].slot(memory, callee, touch));
                let event = match touch.mode {
                    Mode::Read => Event { node, action: Action::Use, variable, vertex: ports.input(slot) },
                    Mode::Write => Event { node, action: Action::MayWrite, variable, vertex: ports.output(slot) },
                };
                let is_sure =
                    touch.mode == Mode::Write && is_settled && self.interfaces[callee].is_always_written[slot];
                overwritten.extend(is_sure.then_some(event));
                self.events.push(event);
            }
        }
        // Older values are gone only if every function that may be called overwrites them.
        overwritten.sort_unstable();
        overwritten.dedup();
        let by_all = overwritten
            .chunk_by(|left, right| left.variable == right.variable)
            .filter(|group| group.len() == links.clone().filter(|&link| comes_back(link)).count());
        self.events.extend(by_all.map(|group| Event { action: Action::Overwrite, ..group[0] }));
    }

    /// A handler may jump to a `setjmp` right after any write.
    fn land_from_anywhere(&mut self) {
        let (instance, count) = (self.instance, self.events.len());
        for (call, own) in self.memory.instances[instance].body.calls.enumerated() {
            if self.memory.returns_twice(CallSite { instance, call }) {
                let writes = self.events[..count].iter().filter(|event| event.action != Action::Use);
                let landed = writes.map(|&write| Event { node: own.node, action: Action::MayWrite, ..write });
                self.events.extend(landed.collect::<Vec<_>>());
            }
        }
        if self.events.len() > count {
            self.tidy(0);
        }
    }

    /// Sorts the events from `first` on, and drops those that the regions of one class repeat.
    fn tidy(&mut self, first: usize) {
        if self.events.len() > first + 1 {
            let mut own = self.events.split_off(first);
            own.sort_unstable();
            own.dedup();
            self.events.append(&mut own);
        }
    }

    fn class(&mut self, region: RegionId) -> VariableId {
        self.variables.intern(Tracked::Class(self.interfaces[self.instance].classes.class(region)))
    }
}
