//! Numbers the drafts' vertices through, and joins them at calls and hubs.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::draft::Draft;
use super::drafting::{self, Drafted};
use super::hubs::{HubNetwork, HubSource};
use super::{Drafts, Edge, EdgeKind, Graph, Part, Precedent, Vertex, VertexId, VertexRole};
use crate::base::{Cancelled, Id, IdVec, Monitor, RowWriter, Rows, id_range};
use crate::memory::{Instance, InstanceId, Memory};

/// A graph that has its vertices, and all that its edges come from.
struct Joining<'a> {
    graph: &'a Graph,
    memory: &'a Memory,
    drafts: &'a IdVec<InstanceId, Arc<Draft>>,
    network: &'a HubNetwork,
    /// The hubs and junctions follow all parts.
    first_hub: VertexId,
}

impl Graph {
    /// Takes over those of the `earlier` drafts that fit.
    pub(crate) fn build(
        memory: &Memory,
        earlier: &[Arc<Drafts>],
        precedent: Option<Precedent>,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let (drafted, network) =
            rayon::join(|| drafting::draft_all(memory, earlier, precedent, monitor), || HubNetwork::of(memory));
        let Drafted { interfaces, of_instance: drafts, distinct, levels } = drafted?;
        let count = drafts.iter().map(|draft| draft.roles.len()).sum::<usize>() + network.roles.len();
        let mut graph = Self {
            vertices: Vec::with_capacity(count).into(),
            parts: IdVec::default(),
            actuals: IdVec::default(),
            interfaces,
            drafts: distinct.into(),
            drafts_of: IdVec::default(),
            hubs: IdVec::default(),
            passing: FixedBitSet::with_capacity(count),
            backward: Rows::default(),
            forward: Default::default(),
            levels,
        };
        drafts.enumerated().for_each(|(instance, draft)| graph.place(instance, draft));
        let first_hub = graph.vertices.next_id();
        network.roles.iter().for_each(|&role| _ = graph.vertices.push(Vertex { instance: Instance::START, role }));
        graph.hubs = network.of_region.iter().map(|hubs| hubs.numbered_from(first_hub)).collect();
        monitor.check()?;
        graph.backward = Joining { graph: &graph, memory, drafts: &drafts, network: &network, first_hub }.edges();
        Ok(Self { drafts_of: drafts, ..graph })
    }

    pub(super) fn reversed(&self) -> Rows<VertexId, Edge> {
        let turned = self.backward.pairs().map(|(to, edge)| (edge.vertex(), self.edge(to, edge.kind())));
        Rows::grouped(self.vertices.len(), turned)
    }

    #[inline]
    fn edge(&self, far: VertexId, kind: EdgeKind) -> Edge {
        Edge::towards(far, kind, self.vertices[far].role.is_code() && !self.is_passing(far))
    }

    fn place(&mut self, instance: InstanceId, draft: &Draft) {
        let (start, links_before) = (self.vertices.next_id(), self.actuals.len());
        let moved = |&role: &VertexRole| match role {
            VertexRole::ActualIn(link) => VertexRole::ActualIn(link.plus(links_before)),
            VertexRole::ActualOut(link) => VertexRole::ActualOut(link.plus(links_before)),
            _ => role,
        };
        self.vertices.extend(draft.roles.iter().map(|role| Vertex { instance, role: moved(role) }));
        let situation = &draft.blueprint.situation;
        for link in situation.links.iter() {
            let actuals = link.actuals.numbered_from(start);
            self.actuals.push(actuals);
            for ports in link.callee.passing(actuals).into_iter().filter(|ports| !ports.is_empty()) {
                self.passing.insert_range(ports.start.index()..ports.end.index());
            }
        }
        let formals = situation.formals.numbered_from(start);
        self.parts.push(Part { vertices: start..self.vertices.next_id(), formals });
    }
}

impl Joining<'_> {
    /// Into each vertex: those of its draft, then those at calls, then those by hubs.
    fn edges(&self) -> Rows<VertexId, Edge> {
        let Self { graph, memory, drafts, network, .. } = *self;
        let sizes = drafts.enumerated().map(|(instance, draft)| {
            let ins = memory.calls.callers[instance].len() * graph.parts[instance].formals.ins as usize;
            let outs = id_range(&memory.calls.links_from(instance)).map(|link| graph.actuals[link].outs as usize);
            (draft.roles.len(), draft.edges.items().len() + ins + outs.sum::<usize>() + network.reads[instance].len())
        });
        let sizes = Vec::from_iter(sizes.chain([(network.roles.len(), network.sources.items().len())]));
        Rows::in_blocks(&sizes, |block, rows| match drafts.get(InstanceId::new(block)) {
            Some(draft) => self.write_part(InstanceId::new(block), draft, rows),
            None => self.write_hubs(rows),
        })
    }

    fn write_part(&self, instance: InstanceId, draft: &Draft, rows: &mut RowWriter<Edge>) {
        let (graph, calls) = (self.graph, &self.memory.calls);
        let start = graph.parts[instance].vertices.start;
        // Most rows gain nothing, and are copied together.
        let mut copied = VertexId::new(0);
        let mut copy_through = |rows: &mut RowWriter<Edge>, vertex: VertexId| {
            let next = VertexId::new(vertex.index() - start.index() + 1);
            rows.copy(&draft.edges, std::mem::replace(&mut copied, next)..next, |edge| edge.numbered_from(start));
        };
        for &(node, junction) in &self.network.reads[instance] {
            copy_through(rows, start.plus(node.index()));
            rows.append(Edge::new(self.first_hub.plus(junction.index()), EdgeKind::Hub, false));
        }
        let classes_read = graph.interfaces[instance].layout.classes_read();
        for (slot, formal) in id_range(&graph.parts[instance].formals.ins()).enumerate() {
            copy_through(rows, formal);
            for &link in &calls.callers[instance] {
                let actual = graph.actuals[link].input(slot);
                rows.append(Edge::new(actual, EdgeKind::ParameterIn, !classes_read.contains(&slot)));
            }
        }
        for link in id_range(&calls.links_from(instance)) {
            let formals = graph.parts[calls.links[link].callee].formals;
            for (actual, formal) in id_range(&graph.actuals[link].outs()).zip(id_range(&formals.outs())) {
                copy_through(rows, actual);
                rows.append(Edge::new(formal, EdgeKind::ParameterOut, false));
            }
        }
        rows.copy(&draft.edges, copied..draft.roles.next_id(), |edge| edge.numbered_from(start));
    }

    fn write_hubs(&self, rows: &mut RowWriter<Edge>) {
        for (_, sources) in self.network.sources.enumerated() {
            rows.push(sources.iter().map(|source| match *source {
                HubSource::Write(instance, node) => Edge::new(self.graph.vertex(instance, node), EdgeKind::Hub, true),
                HubSource::Inner(vertex) => Edge::new(self.first_hub.plus(vertex.index()), EdgeKind::Hub, false),
            }));
        }
    }
}
