//! Stores that hide older ones although their memory is many cells, or has lost its order.
//!
//! ```c
//! job->state = 1;
//! job->state = 2;     // the same member, through the same unchanged pointer
//! other->state = 3;   // may be the same job
//! use(job->state);    // its sole writers are the last two
//! ```
//!
//! The search goes back from a read until every path has met such a store. It gives up at the function's entry, at a
//! change of the pointer, and at a call that may write the member.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Id, IdVec, Rows, id_range};
use crate::ir::*;
use crate::memory::prepass::private_local;
use crate::memory::{
    Access, CallGraph, CallSite, Effects, Hub, Instance, InstanceId, Origin, RegionId, RegionSet, RegionSetId, Regions,
    Residue,
};

/// How many nodes the search from one read may pass.
const LONGEST_SEARCH: usize = 600;

pub(crate) struct SoleWriters {
    /// For each instance, sorted: reads, each with every write that it can see.
    pairs: Rows<InstanceId, (NodeId, NodeId)>,
    /// What other code may write at any time.
    disturbed: RegionSet,
}

/// A place that is the same cell wherever it is written, as long as its pointer stays.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Path {
    start: Start,
    offset: Bits,
    size: Bits,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Start {
    Behind(LocalId),
    Local(LocalId),
    Symbol(SymbolId),
}

struct PathSearch<'a> {
    id: InstanceId,
    body: &'a Function,
    types: &'a Types,
    instances: &'a IdVec<InstanceId, Instance>,
    calls: &'a CallGraph,
    regions: &'a Regions,
}

impl SoleWriters {
    /// The pairs of a read and a write.
    pub(crate) fn of_instance(&self, instance: InstanceId) -> &[(NodeId, NodeId)] {
        &self.pairs[instance]
    }

    pub(crate) fn has(&self, instance: InstanceId, read: NodeId) -> bool {
        self.pairs[instance].binary_search_by_key(&read, |&(own, _)| own).is_ok()
    }
}

pub(in crate::memory) fn sole_writers(
    program: &Program,
    instances: &IdVec<InstanceId, Instance>,
    calls: &CallGraph,
    regions: &Regions,
    effects: &Effects,
    residue: &Residue,
) -> SoleWriters {
    let is_disturbed = |&region: &RegionId| {
        let is_shared = effects.sharing[region].is_written || effects.hubs[region] == Some(Hub::Concurrent);
        is_shared || regions.all[region].is_volatile
    };
    let disturbed = RegionSet::of_sorted(regions.all.ids().filter(is_disturbed));
    let is_undisturbed: IdVec<RegionSetId, bool> = regions.sets.iter().map(|set| !set.overlaps(&disturbed)).collect();
    let earlier = residue.sole_writers.as_ref().filter(|earlier| earlier.disturbed == disturbed);
    let of_instance = |index: usize| {
        let (id, instance) = (InstanceId::new(index), &instances[InstanceId::new(index)]);
        if let Some(earlier) = earlier.filter(|earlier| index < earlier.pairs.len() && !residue.edited.contains(&id)) {
            return earlier.pairs[id].to_vec();
        }
        let search = PathSearch { id, body: &instance.body, types: instance.types(program), instances, calls, regions };
        if instance.body.source.is_some() { search.all(&is_undisturbed) } else { Vec::new() }
    };
    let mut found = Rows::default();
    for pairs in (0..instances.len()).into_par_iter().map(of_instance).collect::<Vec<_>>() {
        found.push(pairs);
    }
    SoleWriters { pairs: found, disturbed }
}

impl PathSearch<'_> {
    fn all(&self, is_undisturbed: &IdVec<RegionSetId, bool>) -> Vec<(NodeId, NodeId)> {
        let writes = self.body.nodes.enumerated().filter(|(_, node)| matches!(node.op, Op::Write(_)));
        let stores: FxHashMap<NodeId, Path> = writes.filter_map(|(node, _)| Some((node, self.path(node)?))).collect();
        let stored: FxHashSet<Path> = stores.values().copied().collect();
        let (mut pairs, mut predecessors) = (Vec::new(), None);
        for (block, Block { nodes }) in self.body.blocks.enumerated().filter(|_| !stored.is_empty()) {
            for read in id_range(nodes).filter(|&node| matches!(self.body.nodes[node].op, Op::Read(_))) {
                if let Access::Shared { regions, .. } = self.regions.access(self.id, read)
                    && let Some(path) = self.path(read).filter(|path| stored.contains(path) && is_undisturbed[regions])
                {
                    let predecessors = predecessors.get_or_insert_with(|| self.body.predecessors());
                    let writers = self.writers((block, read), path, regions, &stores, predecessors);
                    let writers =
                        writers.filter(|writers| !writers.iter().chain([&read]).any(|&at| self.is_beside_call(at)));
                    pairs.extend(writers.into_iter().flatten().map(|write| (read, write)));
                }
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    fn writers(
        &self,
        (block, read): (BlockId, NodeId),
        path: Path,
        set: RegionSetId,
        stores: &FxHashMap<NodeId, Path>,
        predecessors: &Rows<BlockId, BlockId>,
    ) -> Option<Vec<NodeId>> {
        let (mut writers, mut seen, mut steps) = (Vec::new(), FxHashSet::default(), LONGEST_SEARCH);
        let mut waiting = vec![(block, self.body.blocks[block].nodes.start..read)];
        'blocks: while let Some((block, nodes)) = waiting.pop() {
            steps = steps.checked_sub(1)?;
            for node in id_range(&nodes).rev() {
                steps = steps.checked_sub(1)?;
                match self.body.nodes[node].op {
                    Op::Write(_) if stores.get(&node) == Some(&path) => {
                        writers.push(node);
                        continue 'blocks;
                    }
                    Op::Write(_) if self.changes_pointer(node, path.start) => return None,
                    // The ordinary flow of values knows what such a write hides.
                    Op::Write(_) if self.touches(self.id, node, set) && self.hides_by_itself(node) => return None,
                    Op::Write(_) if self.touches(self.id, node, set) => writers.push(node),
                    Op::Call(call) if self.may_write(call, set) => return None,
                    _ => {}
                }
            }
            let earlier = Some(&predecessors[block]).filter(|earlier| !earlier.is_empty())?;
            let unseen = earlier.iter().filter(|&&block| seen.insert(block));
            waiting.extend(unseen.map(|&block| (block, self.body.blocks[block].nodes.clone())));
        }
        Some(writers).filter(|writers| !writers.is_empty())
    }

    fn path(&self, node: NodeId) -> Option<Path> {
        let place = self.body.place_of(node)?;
        let Access::Shared { .. } = self.regions.access(self.id, node) else { return None };
        let Extent::Exactly(size) = place.extent else { return None };
        let offset = place.constant_offset()?;
        let start = match place.base {
            Base::Local(local) => Start::Local(local),
            Base::Symbol(symbol) => Start::Symbol(symbol),
            Base::Pointer(pointer) if let Op::Read(own) = self.body.nodes[pointer].op => {
                let start = Start::Behind(private_local(self.body, self.types, own)?);
                // As in `*p++ = 0`.
                Some(start).filter(|&start| !id_range(&(pointer..node)).any(|at| self.changes_pointer(at, start)))?
            }
            _ => return None,
        };
        Some(Path { start, offset, size })
    }

    fn changes_pointer(&self, node: NodeId, start: Start) -> bool {
        matches!((self.body.nodes[node].op, start), (Op::Write(place), Start::Behind(local)) if self.body.places[place].base == Base::Local(local))
    }

    fn hides_by_itself(&self, write: NodeId) -> bool {
        matches!(self.regions.access(self.id, write), Access::Shared { is_sure: true, .. })
            && self.regions.of(self.id, write).iter().all(|region| !self.regions.all[region].is_many)
    }

    fn touches(&self, instance: InstanceId, node: NodeId, set: RegionSetId) -> bool {
        matches!(self.regions.access(instance, node), Access::Shared { regions, .. } if self.regions.overlap(regions, set))
    }

    /// Only a library function that calls nothing back is looked into.
    fn may_write(&self, call: CallId, set: RegionSetId) -> bool {
        self.calls.callees_at(CallSite { instance: self.id, call }).any(|callee| {
            let Instance { body, origin, .. } = &self.instances[callee];
            let writes =
                |(node, own): (NodeId, &Node)| matches!(own.op, Op::Write(_)) && self.touches(callee, node, set);
            !matches!(origin, Origin::Library { returns_twice: false, .. })
                || body.calls.len() > 0
                || body.nodes.enumerated().any(writes)
        })
    }

    /// Whether C lets a call in another operand run before or after it.
    fn is_beside_call(&self, node: NodeId) -> bool {
        let has_call = |nodes| id_range(nodes).any(|at| matches!(self.body.nodes[at].op, Op::Call(_)));
        self.body.unsequenced.iter().any(|Unsequenced { first, second }| {
            first.contains(&node) && has_call(second) || second.contains(&node) && has_call(first)
        })
    }
}
