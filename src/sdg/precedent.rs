//! The graph of the version before an edit that bore on no pointer, or that is forecast. Its instances and regions have
//! the same numbers, so what has changed is found by comparing them, and the rest is taken over unseen.

use std::collections::VecDeque;
use std::sync::Arc;

use super::classes::Classes;
use super::draft::Draft;
use super::{EdgeKinds, Graph, Interface, Lens, VertexId};
use crate::base::{BitMatrix, Id, IdVec, id_range};
use crate::memory::{InstanceId, Memory};

/// No more bits are spent on comparing two drafts.
const LARGEST_RELATION: usize = 1 << 26;

#[derive(Clone, Copy)]
pub(crate) struct Precedent<'a> {
    pub(crate) memory: &'a Memory,
    pub(crate) graph: &'a Graph,
    pub(crate) lens: &'a Lens,
}

impl Precedent<'_> {
    /// The earlier ones in the place of equal `classes`, which makes them quick to compare.
    pub(super) fn share(self, member: InstanceId, classes: Classes) -> Arc<Classes> {
        let earlier = self.graph.interfaces.get(member).map(|interface| &interface.classes);
        earlier.filter(|earlier| ***earlier == classes).cloned().unwrap_or_else(|| classes.into())
    }

    /// The instance's draft, if all that its blueprint is made from is as it was.
    pub(super) fn draft_of(
        self,
        memory: &Memory,
        interfaces: &IdVec<InstanceId, Interface>,
        instance: InstanceId,
    ) -> Option<Arc<Draft>> {
        let (old, calls, draft) = (self.memory, &memory.calls, self.graph.drafts_of.get(instance)?);
        let has_same_ports = |id: InstanceId| {
            let (own, earlier) = (&interfaces[id], &self.graph.interfaces[id]);
            let is_in_cycle = calls.ranks[id] == calls.ranks[instance];
            (&own.layout, memory.endings[id]) == (&earlier.layout, old.endings[id])
                && are_equal(&own.slots, &earlier.slots)
                && memory.effects.of_instance[id] == old.effects.of_instance[id]
                && is_in_cycle == (old.calls.ranks[id] == old.calls.ranks[instance])
                // Within a recursive component this is neither known yet nor used.
                && (is_in_cycle || own.is_always_written == earlier.is_always_written)
        };
        let [body, old_body] = [memory, old].map(|memory| &memory.instances[instance].body);
        let accesses = memory.regions.accesses_of(instance);
        let is_same = Arc::ptr_eq(&interfaces[instance].classes, &self.graph.interfaces[instance].classes)
            && memory.has_sudden_jumps == old.has_sudden_jumps
            && body.has_same_flow(old_body)
            && body.unsequenced == old_body.unsequenced
            && accesses == old.regions.accesses_of(instance)
            && memory.sole_writers.of_instance(instance) == old.sole_writers.of_instance(instance)
            && has_same_ports(instance)
            && accesses
                .iter()
                .filter_map(|it| it.set())
                .all(|set| are_equal(&memory.effects.followed[set], &old.effects.followed[set]))
            && self.has_links_of(memory, instance)
            && id_range(&calls.links_from(instance)).zip(id_range(&old.calls.links_from(instance))).all(
                |(link, was)| {
                    memory.effects.of_link[link] == old.effects.of_link[was] && has_same_ports(calls.links[link].callee)
                },
            );
        is_same.then(|| draft.clone())
    }

    fn has_links_of(self, memory: &Memory, instance: InstanceId) -> bool {
        let [own, earlier] = [&memory.calls, &self.memory.calls].map(|calls| {
            let links = calls.links_from(instance);
            &calls.links.as_slice()[links.start.index()..links.end.index()]
        });
        own == earlier
    }

    /// Whether the summaries of `component` are as they were, given which of its callees' are not.
    pub(super) fn keeps_summaries(
        self,
        (graph, memory): (&Graph, &Memory),
        component: &[InstanceId],
        is_changed: &IdVec<InstanceId, bool>,
    ) -> bool {
        let mut links = component.iter().flat_map(|&instance| id_range(&memory.calls.links_from(instance)));
        let passes_alike = |&instance: &InstanceId| {
            let (new, Some(old)) = (&graph.drafts_of[instance], self.graph.drafts_of.get(instance)) else {
                return false;
            };
            // It pays only where a change would go round a cycle.
            self.has_links_of(memory, instance)
                && (Arc::ptr_eq(new, old) || component.len() > 1 && new.joins_ports_as(old, self.lens.kinds))
        };
        links.all(|link| !is_changed[memory.calls.links[link].callee]) && component.iter().all(passes_alike)
    }
}

/// Most are empty, and `==` would hand their dangling addresses to `memcmp`, which is slow on those.
fn are_equal<T: PartialEq>(left: &[T], right: &[T]) -> bool {
    left.iter().eq(right)
}

impl Draft {
    fn joins_ports_as(&self, other: &Self, kinds: EdgeKinds) -> bool {
        let layouts = |draft: &Self| {
            let situation = &draft.blueprint.situation;
            Vec::from_iter(situation.links.iter().map(|link| &link.callee).chain([&situation.layout]).cloned())
        };
        layouts(self) == layouts(other) && self.relation(kinds).is_some_and(|own| Some(own) == other.relation(kinds))
    }

    /// For each formal and actual, those that it affects by way of this part alone.
    fn relation(&self, kinds: EdgeKinds) -> Option<Vec<Vec<u64>>> {
        let (formals, links) = (self.blueprint.situation.formals, self.blueprint.situation.links.as_slice());
        let ports = formals.ins().start..links.last().map_or(formals, |link| link.actuals).outs().end;
        let count = Some(id_range(&ports).count()).filter(|count| count * self.roles.len() <= LARGEST_RELATION)?;
        let mut affected = BitMatrix::new(self.roles.len(), count);
        let mut is_waiting = IdVec::<VertexId, bool>::filled(false, self.roles.len());
        let mut waiting = VecDeque::from_iter(id_range(&ports).rev());
        id_range(&ports).enumerate().for_each(|(column, port)| affected.insert(port.index(), column));
        while let Some(vertex) = waiting.pop_front() {
            is_waiting[vertex] = false;
            for source in self.edges[vertex].iter().filter(|edge| kinds.has(edge.kind())).map(|edge| edge.vertex()) {
                if affected.add_row(vertex.index(), source.index()) && !std::mem::replace(&mut is_waiting[source], true)
                {
                    waiting.push_back(source);
                }
            }
        }
        Some(id_range(&ports).map(|port| affected.row(port.index()).to_vec()).collect())
    }
}
