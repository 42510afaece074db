//! Runs the program backwards from a read, by chance, to see which of its writers it comes to first. Where ways join it
//! takes each alike, and at a function's start each call of it.
//!
//! ```c
//! void clear(void) { top = 0; }      // 1/2: by the way round the push
//! void push(void) { top = 1; }       // 1/2
//! int height(void) { return top; }   // the read
//! void run(int wanted) {
//!     clear();
//!     if (wanted) push();
//!     height();
//! }
//! ```
//!
//! A write through a pointer may be to another object, so some of the chance goes on past it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::world::Point;
use crate::base::{Id, IdVec, Rows, holds_any, id_range};
use crate::ir::{BlockId, NodeId, Op};
use crate::memory::{Access, CallSite, InstanceId, Memory};

/// The chance that a write which may miss is the last.
const HITS: f32 = 0.7;
/// The chance that a call writes, where it could but is not looked into.
const UNSEEN_CALL_WRITES: f32 = 0.1;
/// How often it goes round a function's loops.
const LAPS: usize = 3;
/// Through how many calls it goes, and how deep it looks to see whether it gets past one.
const MOST_CALLS: usize = 14;
const MOST_DEPTH: usize = 4;
/// A smaller chance is not followed into another function.
const LEAST_CHANCE: f32 = 1e-4;

/// Those of each instance, kept from when a rewind first comes to it.
pub(super) struct WaysBack(IdVec<InstanceId, OnceLock<Ways>>);

/// The blocks that can run, each before those that lead to it but for loops. They are numbered in that order.
struct Ways {
    nodes: IdVec<BlockId, Range<NodeId>>,
    predecessors: Rows<BlockId, BlockId>,
}

/// For each of the sorted `writers`, the chance that it is the first to be met. `work` bounds the nodes that are looked at.
pub(super) fn chances(
    memory: &Memory,
    ways: &WaysBack,
    read: Point,
    writers: &[Point],
    work: usize,
) -> FxHashMap<Point, f32> {
    let leads_to_writer = memory.calls.above(writers.iter().map(|writer| writer.instance));
    let writers = Rows::grouped(memory.instances.len(), writers.iter().map(|writer| (writer.instance, writer.node)));
    let (from_exits, nowhere) =
        (IdVec::filled(None, memory.instances.len()), IdVec::filled(0.0, memory.instances.len()));
    let mut rewind = Rewind { memory, ways, writers, leads_to_writer, from_exits, work };
    let before = [(read.instance, vec![(read.node, 1.0)])].into();
    let mut found = Whereabouts { at_writers: FxHashMap::default(), at_exits: nowhere.clone(), before };
    for _ in 0..MOST_CALLS {
        let at_exits = std::mem::replace(&mut found.at_exits, nowhere.clone());
        for (callee, &chance) in at_exits.enumerated().filter(|&(_, &chance)| chance >= LEAST_CHANCE) {
            // What gets through a callee has gone on in its caller already.
            rewind.through(callee, 0).into_iter().for_each(|stops| found.add(callee, &stops, chance));
        }
        for (instance, starts) in std::mem::take(&mut found.before) {
            let Some(stops) = rewind.back_from(instance, &starts, 0) else { continue };
            found.add(instance, &stops, 1.0);
            let callers = &memory.calls.callers[instance];
            let share = stops.at_entry / callers.len() as f32;
            for site in callers.iter().filter(|_| share >= LEAST_CHANCE).map(|&link| memory.calls.links[link].site) {
                let node = memory.instances[site.instance].body.calls[site.call].node;
                found.before.entry(site.instance).or_default().push((node, share));
            }
        }
    }
    found.at_writers
}

/// Where the rewind is, each place with its chance.
struct Whereabouts {
    at_writers: FxHashMap<Point, f32>,
    at_exits: IdVec<InstanceId, f32>,
    /// At the read, and at the calls that it has gone up to.
    before: BTreeMap<InstanceId, Vec<(NodeId, f32)>>,
}

struct Rewind<'m> {
    memory: &'m Memory,
    ways: &'m WaysBack,
    writers: Rows<InstanceId, NodeId>,
    leads_to_writer: IdVec<InstanceId, bool>,
    /// The inner is `None` while it is being found.
    from_exits: IdVec<InstanceId, Option<Option<Rc<Stops>>>>,
    work: usize,
}

/// Where going back through one instance leads, each place with its chance.
#[derive(Default)]
struct Stops {
    at_writers: Vec<(NodeId, f32)>,
    at_exits: Vec<(InstanceId, f32)>,
    at_entry: f32,
}

impl Whereabouts {
    fn add(&mut self, instance: InstanceId, stops: &Stops, chance: f32) {
        for &(node, own) in &stops.at_writers {
            *self.at_writers.entry(Point { instance, node }).or_default() += chance * own;
        }
        stops.at_exits.iter().for_each(|&(callee, own)| self.at_exits[callee] += chance * own);
    }
}

impl Rewind<'_> {
    fn through(&mut self, instance: InstanceId, depth: usize) -> Option<Rc<Stops>> {
        if let Some(known) = &self.from_exits[instance] {
            return known.clone();
        }
        if depth > MOST_DEPTH {
            return None;
        }
        self.from_exits[instance] = Some(None);
        let exit = self.memory.instances[instance].body.blocks[BlockId::EXIT].nodes.start;
        let stops = self.back_from(instance, &[(exit, 1.0)], depth).map(Rc::new);
        self.from_exits[instance] = Some(stops.clone());
        stops
    }

    /// From just before each of `starts`. `None` once the work is spent.
    fn back_from(&mut self, instance: InstanceId, starts: &[(NodeId, f32)], depth: usize) -> Option<Stops> {
        let body = &self.memory.instances[instance].body;
        self.work = self.work.checked_sub(body.nodes.len())?;
        let Ways { nodes, predecessors } = self.ways.0[instance].get_or_init(|| Ways::of(self.memory, instance));
        let mut stations = self.stations(instance, starts);
        let (mut at_ends, mut stops) = (IdVec::filled(0.0, nodes.len()), Stops::default());
        for (lap, (block, nodes)) in (0..LAPS).flat_map(|lap| std::iter::repeat(lap).zip(nodes.enumerated())) {
            let mut chance: f32 = std::mem::take(&mut at_ends[block]);
            if chance == 0.0 && lap > 0 {
                continue;
            }
            let earlier = stations.partition_point(|&(node, _)| node < nodes.end);
            for (node, starting) in stations[..earlier].iter_mut().rev().take_while(|(node, _)| *node >= nodes.start) {
                if chance > LEAST_CHANCE * LEAST_CHANCE {
                    chance *= self.pass(Point { instance, node: *node }, chance, depth, &mut stops);
                }
                chance += std::mem::take(starting);
            }
            let ways = &predecessors[block];
            ways.iter().for_each(|&way| at_ends[way] += chance / ways.len() as f32);
            stops.at_entry += if block.plus(1) == at_ends.next_id() { chance } else { 0.0 };
        }
        Some(stops)
    }

    /// The nodes at which a chance can change, sorted, each with the chance that starts there.
    fn stations(&self, instance: InstanceId, starts: &[(NodeId, f32)]) -> Vec<(NodeId, f32)> {
        let (body, calls) = (&self.memory.instances[instance].body, &self.memory.calls);
        let links = calls.links_by_call(instance);
        let leading = links.filter(|links| id_range(links).any(|link| self.leads_to_writer[calls.links[link].callee]));
        let leading = leading.map(|links| body.calls[calls.links[links.start].site.call].node);
        let mut stations =
            Vec::from_iter(leading.chain(self.writers[instance].iter().copied()).map(|node| (node, 0.0)));
        stations.extend(starts);
        stations.sort_by_key(|&(node, _)| node);
        stations
            .chunk_by(|left, right| left.0 == right.0)
            .map(|same| (same[0].0, same.iter().map(|it| it.1).sum()))
            .collect()
    }

    /// The share of `chance` that gets past a node.
    fn pass(&mut self, point: Point, chance: f32, depth: usize, stops: &mut Stops) -> f32 {
        let Point { instance, node } = point;
        match self.memory.instances[instance].body.nodes[node].op {
            Op::Write(_) if self.writers[instance].binary_search(&node).is_ok() => {
                let is_sure = matches!(
                    self.memory.regions.access(instance, node),
                    Access::Private { is_sure: true, .. } | Access::Shared { is_sure: true, .. }
                );
                let last = if is_sure { 1.0 } else { HITS };
                stops.at_writers.push((node, chance * last));
                1.0 - last
            }
            Op::Call(call) => {
                let callees = self.memory.calls.callees_at(CallSite { instance, call });
                let (share, mut passing) = (1.0 / callees.clone().count() as f32, 1.0);
                for callee in callees {
                    if self.leads_to_writer[callee] {
                        stops.at_exits.push((callee, chance * share));
                        passing -= share
                            * self
                                .through(callee, depth + 1)
                                .map_or(UNSEEN_CALL_WRITES, |through| 1.0 - through.at_entry);
                    }
                }
                passing
            }
            _ => 1.0,
        }
    }
}

impl WaysBack {
    pub(super) fn in_any_of(memory: &Memory) -> Self {
        Self(memory.instances.iter().map(|_| OnceLock::new()).collect())
    }
}

impl Ways {
    /// The entry comes last.
    fn of(memory: &Memory, instance: InstanceId) -> Self {
        let body = &memory.instances[instance].body;
        let final_calls = memory.final_calls(instance);
        let onward = |block: BlockId| {
            let goes_on = !holds_any(&body.blocks[block].nodes, &final_calls);
            body.successors[block].iter().filter(move |way| goes_on && !way.is_pseudo).map(|way| way.block)
        };
        let (mut order, mut edges, mut is_seen) = (Vec::new(), Vec::new(), IdVec::filled(false, body.blocks.len()));
        let mut path = vec![(BlockId::ENTRY, onward(BlockId::ENTRY))];
        is_seen[BlockId::ENTRY] = true;
        while let Some((block, ways)) = path.last_mut() {
            match ways.next() {
                Some(next) => {
                    edges.push((next, *block));
                    if !std::mem::replace(&mut is_seen[next], true) {
                        path.push((next, onward(next)));
                    }
                }
                None => order.extend(path.pop().map(|(block, _)| block)),
            }
        }
        let mut numbers = IdVec::filled(BlockId::default(), body.blocks.len());
        order.iter().enumerate().for_each(|(number, &block)| numbers[block] = BlockId::new(number));
        Self {
            nodes: order.iter().map(|&block| body.blocks[block].nodes.clone()).collect(),
            predecessors: Rows::grouped(order.len(), edges.iter().map(|&(to, from)| (numbers[to], numbers[from]))),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Unwatched;
    use crate::memory::{Prepass, Roots};
    use crate::query::for_tests::{linked, models};

    #[test]
    fn the_example_has_its_chances() {
        let source = "\
int top;
void clear(void) { top = 0; }
void push(void) { top = 1; }
int height(void) { return top; }
int main(int wanted, char **argv) { clear(); if (wanted) push(); return height(); }
";
        let (models, roots) = (models(), Roots::default());
        let program = &linked(source, &models).program;
        let memory =
            Memory::analyse(program, &models, &Prepass::of(program, &models, &[]), &roots, &Unwatched).unwrap();
        let access_in = |name: &str| {
            let (instance, own) = memory.instances.enumerated().find(|(_, own)| own.body.name == name).unwrap();
            let (node, _) =
                own.body.nodes.enumerated().find(|it| matches!(it.1.op, Op::Read(_) | Op::Write(_))).unwrap();
            Point { instance, node }
        };
        let writers = ["clear", "push"].map(access_in);
        let found = chances(&memory, &WaysBack::in_any_of(&memory), access_in("height"), &writers, 1000);
        assert_eq!(writers.map(|writer| found[&writer]), [0.5, 0.5]);
    }
}
