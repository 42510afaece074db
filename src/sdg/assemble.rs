//! Makes the parts, callees first, and joins them at calls and hubs.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::classes::Classes;
use super::part::Draft;
use super::{Edge, EdgeKind, Graph, Interface, Part, Ports, Vertex, VertexId};
use crate::base::{Cancelled, Id, IdVec, Monitor, Phase, Rows, id_range};
use crate::memory::{InstanceId, Memory};

pub(super) type Arrow = (VertexId, VertexId, EdgeKind);

impl Graph {
    pub(crate) fn build(memory: &Memory, monitor: &dyn Monitor) -> Result<Self, Cancelled> {
        let count = memory.instances.len();
        let mut graph = Self {
            vertices: IdVec::default(),
            parts: IdVec::default(),
            actuals: IdVec::default(),
            interfaces: IdVec::filled(Interface::default(), count),
            hubs: IdVec::filled(Default::default(), memory.regions.all.len()),
            passing: Default::default(),
            steps: Default::default(),
            backward: Default::default(),
            forward: Default::default(),
            levels: Vec::new(),
        };
        let mut drafts: IdVec<InstanceId, Draft> = (0..count).map(|_| Draft::default()).collect();
        let mut done = 0;
        for components in levels(memory) {
            monitor.report(Phase::Dependences, done, count);
            done += graph.draft_level(memory, &components, &mut drafts, monitor)?;
        }
        // Hubs add a few more.
        graph.vertices =
            Vec::with_capacity(drafts.iter().map(|draft| draft.roles.len()).sum::<usize>() / 16 * 17).into();
        drafts.enumerated().for_each(|(instance, draft)| graph.place(instance, draft));
        let by_hubs = graph.add_hubs(memory);
        graph.find_passing(memory);
        graph.steps = FixedBitSet::with_capacity(graph.vertices.len());
        graph.steps.extend(graph.vertices.enumerated().filter(|(_, it)| it.role.is_code()).map(|(id, _)| id.index()));
        graph.steps.difference_with(&graph.passing);
        monitor.check()?;

        Ok(Self { backward: graph.joined(memory, &drafts, &by_hubs), ..graph })
    }

    /// The edges into each vertex: those of its draft, then those at calls, then those by hubs.
    fn joined(&self, memory: &Memory, drafts: &IdVec<InstanceId, Draft>, by_hubs: &[Arrow]) -> Rows<VertexId, Edge> {
        // The hubs and junctions follow all parts, as if they were one more.
        let (beyond, first_hub) = (self.parts.next_id(), self.parts.iter().last().map(|part| part.vertices.end));
        let hubs = first_hub.unwrap_or_default()..self.vertices.next_id();
        let owner = |vertex| if hubs.contains(&vertex) { beyond } else { self.vertices[vertex].instance };
        let by_hubs = Rows::grouped(drafts.len() + 1, by_hubs.iter().map(|&arrow| (owner(arrow.1), arrow)));

        let blocks: Vec<_> = self.parts.iter().map(|part| part.vertices.clone()).chain([hubs.clone()]).collect();
        let into_part = |instance: InstanceId| {
            let shift = self.parts[instance].vertices.start.index();
            let within = drafts[instance].edges.iter();
            let within = within.map(move |&(from, to, kind)| (from.plus(shift), to.plus(shift), kind));
            within.chain(self.parameter_edges_into(memory, instance))
        };
        Rows::grouped_in_blocks(&blocks, |block| {
            let block = InstanceId::new(block);
            let own = (block != beyond).then(|| into_part(block)).into_iter().flatten();
            own.chain(by_hubs[block].iter().copied()).map(|(from, to, kind)| (to, self.edge(from, kind)))
        })
    }

    pub(super) fn reversed(&self) -> Rows<VertexId, Edge> {
        let turned = self.backward.pairs().map(|(to, edge)| (edge.vertex(), self.edge(to, edge.kind())));
        Rows::grouped(self.vertices.len(), turned)
    }

    #[inline]
    fn edge(&self, far: VertexId, kind: EdgeKind) -> Edge {
        Edge::new(far, kind, !kind.stays_in_expression() && self.steps.contains(far.index()))
    }

    /// Returns how many instances the level has.
    fn draft_level(
        &mut self,
        memory: &Memory,
        components: &[&[InstanceId]],
        drafts: &mut IdVec<InstanceId, Draft>,
        monitor: &dyn Monitor,
    ) -> Result<usize, Cancelled> {
        let interfaces_of = |component: &&[InstanceId]| {
            let classes = Arc::new(Classes::of(memory, component, &self.interfaces));
            component
                .iter()
                .map(|&instance| (instance, Interface::new(memory, instance, classes.clone())))
                .collect::<Vec<_>>()
        };
        let interfaces: Vec<_> = components.par_iter().flat_map_iter(interfaces_of).collect();
        let level: Vec<InstanceId> = interfaces.iter().map(|&(instance, _)| instance).collect();
        interfaces.into_iter().for_each(|(instance, interface)| self.interfaces[instance] = interface);
        let draft_of = |&instance: &InstanceId| monitor.check().map(|()| Draft::of(memory, &self.interfaces, instance));
        let made: Vec<Draft> = level.par_iter().map(draft_of).collect::<Result<_, _>>()?;
        for (&instance, draft) in level.iter().zip(made) {
            draft.always_written.iter().for_each(|&slot| self.interfaces[instance].is_always_written[slot] = true);
            drafts[instance] = draft;
        }
        self.levels.push(level);
        Ok(self.levels.last().map_or(0, Vec::len))
    }

    fn place(&mut self, instance: InstanceId, draft: &Draft) {
        let start = self.vertices.next_id();
        let moved = |ports: Ports| Ports { first: ports.first.plus(start.index()), ..ports };
        draft.roles.iter().for_each(|&role| _ = self.vertices.push(Vertex { instance, role }));
        draft.actuals.iter().for_each(|&ports| _ = self.actuals.push(moved(ports)));
        self.parts.push(Part { vertices: start..self.vertices.next_id(), formals: moved(draft.formals) });
    }

    fn find_passing(&mut self, memory: &Memory) {
        self.passing.grow(self.vertices.len());
        for (link, ports) in memory.calls.links.iter().zip(self.actuals.iter()) {
            let Interface { classes_read, classes_written, .. } = &self.interfaces[link.callee];
            self.passing.insert_range(ports.input(classes_read.start).index()..ports.input(classes_read.end).index());
            self.passing
                .insert_range(ports.output(classes_written.start).index()..ports.output(classes_written.end).index());
        }
    }

    /// From its callers' actual-ins, and from its callees' formal-outs.
    fn parameter_edges_into(&self, memory: &Memory, instance: InstanceId) -> impl Iterator<Item = Arrow> {
        let arrows = |from, to, kind| id_range(&from).zip(id_range(&to)).map(move |(from, to)| (from, to, kind));
        let (calls, formals) = (&memory.calls, self.parts[instance].formals);
        let ins = calls.callers[instance].iter();
        let ins = ins.flat_map(move |&link| arrows(self.actuals[link].ins(), formals.ins(), EdgeKind::ParameterIn));
        ins.chain(id_range(&calls.links_from(instance)).flat_map(move |link| {
            let callee = self.parts[calls.links[link].callee].formals;
            arrows(callee.outs(), self.actuals[link].outs(), EdgeKind::ParameterOut)
        }))
    }
}

/// The call graph's components, by the length of the longest chain of calls below them.
fn levels(memory: &Memory) -> Vec<Vec<&[InstanceId]>> {
    let (calls, mut levels, mut heights) = (&memory.calls, Vec::<Vec<&[InstanceId]>>::new(), Vec::<usize>::new());
    for component in &calls.components {
        let links = component.iter().flat_map(|&instance| id_range(&calls.links_from(instance)));
        let height = links
            .filter_map(|link| heights.get(calls.ranks[calls.links[link].callee]))
            .max()
            .map_or(0, |below| below + 1);
        heights.push(height);
        levels.resize_with(levels.len().max(height + 1), Vec::new);
        levels[height].push(component);
    }
    levels
}
