//! Summaries, built callees first and iterated only over recursion (Livadas and Croll, "Program Slicing",
//! section 2.5). Each vertex carries the set of formal-outs that it affects, so one pass serves them all.
//!
//! - A *formal-in* is a value that a function receives: its being called, a parameter, or memory that it reads.
//! - A *formal-out* is one that it hands back: its result, whether it returns, or memory that it writes.
//!
//! ```c
//! int total;
//! int add(int amount, int tag) { total += amount; return tag; }
//! ```
//!
//! | formal-out | being called | `amount` | `tag` | `total` before |
//! | ---------- | ------------ | -------- | ----- | -------------- |
//! | the result | x            |          | x     |                |
//! | `total`    | x            | x        |       | x              |
//!
//! That matrix is the summary of `add`. At any call of it, a walk goes from `total` afterwards straight to the first
//! argument and to `total` before, and never to the second.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::blueprint::Situation;
use super::skein::{Skein, StrandId};
use super::{Direction, EdgeKinds, Graph, Ports, Precedent, VertexId};
use crate::base::{BitMatrix, Cancelled, Id, IdVec, Monitor, Phase, id_range};
use crate::memory::{InstanceId, LinkId, Memory};

/// Which edges and vertices count, and the summaries that follow.
pub(crate) struct Lens {
    pub(crate) kinds: EdgeKinds,
    /// Vertices that no path may use. It may be shorter than the graph.
    pub(crate) barred: FixedBitSet,
    /// Those of them at which a path may still begin.
    pub(crate) open_to_criteria: FixedBitSet,
    /// The ins of each out.
    backward: IdVec<InstanceId, BitMatrix>,
    /// The outs of each in. Made when first needed, which a slice never does.
    forward: OnceLock<IdVec<InstanceId, BitMatrix>>,
}

/// The work on one part, which is kept while its callees' summaries grow.
struct Summariser<'g> {
    instance: InstanceId,
    situation: &'g Situation,
    skein: Arc<Skein>,
    /// By strand.
    affected: BitMatrix,
    is_changed: FixedBitSet,
}

/// How many parts are summarised side by side before their callers hear of it.
const WAVE: usize = 256;

impl Lens {
    /// A `precedent` must have a lens of the same kind.
    pub(crate) fn new(
        graph: &Graph,
        memory: &Memory,
        kinds: EdgeKinds,
        barred: FixedBitSet,
        precedent: Option<Precedent>,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let empty = |ports: Ports| BitMatrix::new(ports.outs as usize, ports.ins as usize);
        let mut lens = Self {
            kinds,
            barred,
            open_to_criteria: FixedBitSet::new(),
            backward: graph.parts.iter().map(|part| empty(part.formals)).collect(),
            forward: OnceLock::new(),
        };
        let mut places = IdVec::filled(usize::MAX, graph.parts.len());
        let mut is_changed = IdVec::filled(false, graph.parts.len());
        for (done, level) in graph.levels.iter().enumerate() {
            monitor.report(Phase::Summaries, done, graph.levels.len());
            let Some(precedent) = precedent else {
                lens.solve_level(graph, memory, level, &mut places, monitor)?;
                continue;
            };
            let components = level.chunk_by(|&left, &right| memory.calls.ranks[left] == memory.calls.ranks[right]);
            let (kept, due): (Vec<_>, Vec<_>) =
                components.partition(|component| precedent.keeps_summaries((graph, memory), component, &is_changed));
            let (earlier, due) = (&precedent.lens.backward, due.concat());
            kept.concat().into_iter().for_each(|instance| lens.backward[instance].clone_from(&earlier[instance]));
            lens.solve_level(graph, memory, &due, &mut places, monitor)?;
            due.into_iter()
                .for_each(|instance| is_changed[instance] = Some(&lens.backward[instance]) != earlier.get(instance));
        }
        Ok(lens)
    }

    #[inline]
    pub(crate) fn bars(&self, vertex: VertexId) -> bool {
        self.barred.contains(vertex.index())
    }

    pub(crate) fn may_begin_at(&self, vertex: VertexId) -> bool {
        !self.bars(vertex) || self.open_to_criteria.contains(vertex.index())
    }

    /// Going backward, a row of ins for each out; going forward, a row of outs for each in.
    #[inline]
    pub(crate) fn summary(&self, instance: InstanceId, direction: Direction) -> &BitMatrix {
        match direction {
            Direction::Backward => &self.backward[instance],
            Direction::Forward => {
                &self.forward.get_or_init(|| self.backward.iter().map(BitMatrix::transposed).collect())[instance]
            }
        }
    }

    /// `places` has the index of each instance in its level, once that has been begun.
    fn solve_level<'g>(
        &mut self,
        graph: &'g Graph,
        memory: &Memory,
        level: &[InstanceId],
        places: &mut IdVec<InstanceId, usize>,
        monitor: &dyn Monitor,
    ) -> Result<(), Cancelled> {
        // Each is made in its first wave, while its part is at hand, and kept only if it may be due again.
        let mut solvers: Vec<Option<Summariser>> = level.iter().map(|_| None).collect();
        let mut is_due = vec![true; level.len()];
        level.iter().enumerate().for_each(|(place, &instance)| places[instance] = place);
        // Callees come first, so each wave finds most of the summaries that it needs as they will stay.
        while is_due.contains(&true) {
            for first in (0..level.len()).step_by(WAVE) {
                monitor.check()?;
                let wave = level[first..].iter().zip(&mut solvers[first..]).zip(&mut is_due[first..]).take(WAVE);
                let due = Vec::from_iter(wave.filter_map(|(solver, is_due)| std::mem::take(is_due).then_some(solver)));
                let solve = |(&instance, kept): (&InstanceId, &mut Option<Summariser<'g>>)| {
                    let mut solver = kept.take().unwrap_or_else(|| Summariser::new(graph, self, instance));
                    let summary = solver.solve(memory, self);
                    *kept = memory.calls.is_recursive(instance).then_some(solver);
                    (instance, summary)
                };
                for (instance, summary) in due.into_par_iter().map(solve).collect::<Vec<_>>() {
                    let grown = self.replace_summary(instance, summary);
                    for &link in memory.calls.callers[instance].iter().take_while(|_| !grown.is_empty()) {
                        let place = places[memory.calls.links[link].site.instance];
                        if let Some(Some(caller)) = solvers.get_mut(place) {
                            let own =
                                LinkId::new(link.index() - memory.calls.links_from(caller.instance).start.index());
                            grown.iter().for_each(|&slot| is_due[place] |= caller.revisit(own, slot));
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Returns the slots of the formal-outs that now depend on more.
    fn replace_summary(&mut self, instance: InstanceId, summary: BitMatrix) -> Vec<usize> {
        let older = std::mem::replace(&mut self.backward[instance], summary);
        (0..older.rows()).filter(|&slot| older.row(slot) != self.backward[instance].row(slot)).collect()
    }
}

impl<'g> Summariser<'g> {
    fn new(graph: &'g Graph, lens: &Lens, instance: InstanceId) -> Self {
        let (draft, Range { start, end }) = (&graph.drafts_of[instance], graph.parts[instance].vertices.clone());
        let made = || Arc::new(Skein::of(draft, lens.kinds, |vertex| lens.bars(start.plus(vertex.index()))));
        let [first, last] = [start, end].map(|vertex| vertex.index().min(lens.barred.len()));
        let is_usual = lens.kinds == EdgeKinds::PRECISE && !lens.barred.contains_any_in_range(first..last);
        let skein = if is_usual { draft.skein.get_or_init(made).clone() } else { made() };

        let (situation, count) = (&draft.blueprint.situation, skein.sources.len());
        let mut affected = BitMatrix::new(count, situation.formals.outs as usize);
        let mut is_changed = FixedBitSet::with_capacity(count);
        for (slot, out) in id_range(&situation.formals.outs()).enumerate() {
            if let Some(strand) = skein.strand_of(out) {
                affected.insert(strand.index(), slot);
                is_changed.insert(strand.index());
            }
        }
        Self { instance, situation, skein, affected, is_changed }
    }

    /// Returns the summary as it now stands.
    fn solve(&mut self, memory: &Memory, lens: &Lens) -> BitMatrix {
        let Self { instance, situation, ref skein, ref mut affected, ref mut is_changed } = *self;
        let first_link = memory.calls.links_from(instance).start;
        while let Some(first) = is_changed.minimum() {
            for strand in skein.crossings.ids().skip(first) {
                if !is_changed.contains(strand.index()) {
                    continue;
                }
                is_changed.remove(strand.index());
                let mut pass = |source: StrandId| {
                    if affected.add_row(strand.index(), source.index()) {
                        is_changed.insert(source.index());
                    }
                };
                skein.sources[strand].iter().copied().for_each(&mut pass);
                if let Some((link, slot)) = skein.crossings[strand] {
                    let (actuals, callee) =
                        (situation.links[link].actuals, memory.calls.links[first_link.plus(link.index())].callee);
                    let ins = lens.backward[callee].ones(slot as usize);
                    ins.filter_map(|slot| skein.strand_of(actuals.input(slot))).for_each(pass);
                }
            }
        }
        let formals = situation.formals;
        let mut summary = BitMatrix::new(formals.outs as usize, formals.ins as usize);
        for (slot, input) in id_range(&formals.ins()).enumerate() {
            let outs = skein.strand_of(input).into_iter().flat_map(|strand| affected.ones(strand.index()));
            outs.for_each(|out| summary.insert(out, slot));
        }
        summary
    }

    /// Says whether that actual-out is known to affect any formal-out. `link` is numbered as in the draft.
    fn revisit(&mut self, link: LinkId, slot: usize) -> bool {
        let strand = self.skein.strand_of(self.situation.links[link].actuals.output(slot));
        let affecting = strand.filter(|strand| self.affected.row(strand.index()).iter().any(|&it| it != 0));
        affecting.inspect(|strand| self.is_changed.insert(strand.index())).is_some()
    }
}
