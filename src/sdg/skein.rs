//! A *skein* is what a part's summary is worked out on: the vertices that may affect a formal-out, numbered so that each
//! comes before its sources except in cycles. A vertex that only hands on to one other is merged into that, since it
//! affects just the same.

use super::draft::Draft;
use super::{EdgeKinds, VertexId, VertexRole};
use crate::base::{Id, IdVec, Rows, define_id, id_range};
use crate::memory::LinkId;

define_id!(StrandId);

/// Its vertices and links are numbered as in the draft.
pub(super) struct Skein {
    pub(super) sources: Rows<StrandId, StrandId>,
    /// For an actual-out, its link and its slot.
    pub(super) crossings: IdVec<StrandId, Option<(LinkId, u32)>>,
    /// That of each formal and actual, from the first on.
    of_ports: Vec<Option<StrandId>>,
    first_port: VertexId,
}

impl Skein {
    pub(super) fn of(draft: &Draft, kinds: EdgeKinds, is_barred: impl Fn(VertexId) -> bool) -> Self {
        let (situation, count) = (&draft.blueprint.situation, draft.roles.len());
        let sources = |vertex| draft.edges[vertex].iter().filter(move |it| kinds.has(it.kind())).map(|it| it.vertex());
        let (mut order, mut is_met) = (Vec::with_capacity(count), IdVec::filled(false, count));
        let mut waiting = Vec::from_iter(id_range(&situation.formals.outs()).map(|out| (out, false)));
        while let Some((vertex, is_finished)) = waiting.pop() {
            if is_finished {
                order.push(vertex);
            } else if !is_barred(vertex) && !std::mem::replace(&mut is_met[vertex], true) {
                waiting.push((vertex, true));
                let next = sources(vertex).chain(id_range(&ins_after(draft, vertex)));
                waiting.extend(next.filter(|&it| !is_met[it]).map(|source| (source, false)));
            }
        }

        let last_ports = situation.links.as_slice().last().map_or(situation.formals, |link| link.actuals);
        let ports = situation.formals.ins().start..last_ports.outs().end;
        // A vertex is merged if all that it leads to have come before it, and are of one strand.
        let mut users = IdVec::filled(0u32, count);
        order.iter().flat_map(|&vertex| sources(vertex)).for_each(|source| users[source] += 1);
        let (mut strands, mut crossings) = (IdVec::filled(None, count), IdVec::default());
        let mut heirs: IdVec<VertexId, Option<StrandId>> = IdVec::filled(None, count);
        for &vertex in order.iter().rev() {
            let crossing = match draft.roles[vertex] {
                VertexRole::ActualOut(link) => Some((link, situation.links[link].actuals.slot(vertex) as u32)),
                _ => None,
            };
            let heir = heirs[vertex].filter(|_| users[vertex] == 0 && !ports.contains(&vertex));
            let strand = heir.unwrap_or_else(|| crossings.push(crossing));
            strands[vertex] = Some(strand);
            sources(vertex)
                .for_each(|source| users[source] -= u32::from(*heirs[source].get_or_insert(strand) == strand));
        }
        let mut edges = Vec::new();
        for (vertex, own) in order.iter().filter_map(|&vertex| Some((vertex, strands[vertex]?))) {
            edges.extend(
                sources(vertex).filter_map(|source| strands[source]).filter(|&it| it != own).map(|it| (own, it)),
            );
        }
        Self {
            sources: Rows::grouped(crossings.len(), edges.iter().copied()),
            crossings: crossings.take_exactly(),
            of_ports: id_range(&ports).map(|port| strands[port]).collect(),
            first_port: ports.start,
        }
    }

    /// `None` if it affects no formal-out.
    #[inline]
    pub(super) fn strand_of(&self, port: VertexId) -> Option<StrandId> {
        self.of_ports[port.index() - self.first_port.index()]
    }
}

/// For the order alone, a link's outs lead to its first in, and that to the others.
fn ins_after(draft: &Draft, vertex: VertexId) -> std::ops::Range<VertexId> {
    let actuals = |link| draft.blueprint.situation.links[link].actuals;
    match draft.roles[vertex] {
        VertexRole::ActualOut(link) => actuals(link).input(0)..actuals(link).input(1),
        VertexRole::ActualIn(link) if vertex == actuals(link).input(0) => actuals(link).ins(),
        _ => vertex..vertex,
    }
}
