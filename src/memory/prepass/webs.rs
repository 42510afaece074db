//! A *web* is some writes of a local pointer, with all the reads that they reach. A pointer that is used for one thing
//! and then for another has two webs, and each has targets of its own.
//!
//! ```c
//! p = &a;  *p = 1;   // one web: it points to a
//! p = &b;  *p = 2;   // another: it points to b
//! ```

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::private_local;
use crate::base::{Id, IdVec, Rows, define_id, id_range};
use crate::ir::*;

define_id!(WebId);

/// How many blocks the search for one function's webs may visit, for each of its nodes.
const VISITS_PER_NODE: usize = 16;

#[derive(Default)]
pub(in crate::memory) struct Webs {
    /// How many writes each has. The first are numbered as the locals are, and serve those that are not split.
    pub(in crate::memory) writes: IdVec<WebId, u32>,
    split: FxHashMap<NodeId, WebId>,
}

/// A read or a write of a local.
#[derive(Clone, Copy)]
struct LocalUse {
    node: NodeId,
    block: BlockId,
    is_write: bool,
}

impl Webs {
    pub(super) fn one_for_each_local(function: &Function) -> Self {
        let mut writes = IdVec::filled(0, function.locals.len());
        for node in function.nodes.iter() {
            if let Op::Write(place) = node.op
                && let Base::Local(local) = function.places[place].base
            {
                writes[WebId::new(local.index())] += 1;
            }
        }
        Self { writes, split: FxHashMap::default() }
    }

    pub(super) fn of(function: &Function, types: &Types) -> Self {
        let mut webs = Self::one_for_each_local(function);
        let mut uses = Vec::new();
        for (block, Block { nodes }) in function.blocks.enumerated() {
            for node in id_range(nodes) {
                let op = function.nodes[node].op;
                if let Op::Read(place) | Op::Write(place) = op
                    && let Some(local) = private_local(function, types, place)
                    && webs.writes[WebId::new(local.index())] > 1
                    && types.get(function.locals[local].ty).pointee().is_some()
                {
                    uses.push((local, LocalUse { node, block, is_write: matches!(op, Op::Write(_)) }));
                }
            }
        }
        if !uses.is_empty() {
            let (predecessors, mut visits) = (function.predecessors(), VISITS_PER_NODE * function.nodes.len());
            for (_, uses) in Rows::grouped(function.locals.len(), uses.iter().copied()).enumerated() {
                if let Some(leaders) = joined(uses, &predecessors, &mut visits) {
                    webs.add(uses, &leaders);
                }
            }
        }
        webs
    }

    /// That of a node which reads or writes `local`.
    pub(in crate::memory) fn web(&self, node: NodeId, local: LocalId) -> WebId {
        self.split.get(&node).copied().unwrap_or(WebId::new(local.index()))
    }

    fn add(&mut self, uses: &[LocalUse], leaders: &[usize]) {
        let mut ids = FxHashMap::default();
        for (used, &leader) in uses.iter().zip(leaders) {
            let web = *ids.entry(leader).or_insert_with(|| self.writes.push(0));
            self.writes[web] += u32::from(used.is_write);
            self.split.insert(used.node, web);
        }
    }
}

/// For each use of one local, sorted by block, the leader of its web. `None` once the visits are used up.
fn joined(uses: &[LocalUse], predecessors: &Rows<BlockId, BlockId>, visits: &mut usize) -> Option<Vec<usize>> {
    let mut webs = UnionFind::new(uses.len());
    let last_in = |block: BlockId| {
        uses.partition_point(|used| used.block <= block).checked_sub(1).filter(|&last| uses[last].block == block)
    };
    let mut passed: FxHashMap<BlockId, usize> = FxHashMap::default();
    for (read, used) in uses.iter().enumerate().filter(|(_, used)| !used.is_write) {
        if read > 0 && uses[read - 1].block == used.block {
            webs.union(read - 1, read);
            continue;
        }
        let mut waiting = predecessors[used.block].to_vec();
        while let Some(block) = waiting.pop() {
            *visits = visits.checked_sub(1)?;
            match last_in(block).or_else(|| passed.insert(block, read)) {
                Some(earlier) => _ = webs.union(earlier, read),
                None => waiting.extend(&predecessors[block]),
            }
        }
    }
    Some(webs.into_labeling())
}
