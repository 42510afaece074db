//! The graph of the code that some roots reach, and what its vertices are shown as.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use fixedbitset::FixedBitSet;

use super::crowds::{self, Crowds};
use super::found::Proxies;
use super::latest::LatestSearches;
use super::rewind::WaysBack;
use super::walk::Trunks;
use super::worlds::Code;
use crate::base::{Cancelled, Id, Monitor, Rows, Silent, uncancelled};
use crate::ir::{Function, FunctionId, NodeId, Program, Renumbering};
use crate::memory::{
    Aliasing, CallSite, InstanceId, Memory, Models, Origin, Prepass, Prepassed, Roots, Tracing, Wiring,
};
use crate::query::{Basis, Coverage, Jumps, Options};
use crate::sdg::{Direction, Drafts, EdgeKinds, Graph, Lens, Precedent, Vertex, VertexId, VertexRole};
use crate::source::{Sources, Span};

#[derive(Clone)]
pub(crate) struct World {
    pub(crate) code: Code,
    pub(crate) basis: Basis,
    pub(crate) memory: Memory,
    pub(crate) graph: Arc<Graph>,
    pub(crate) instances_of: Rows<FunctionId, InstanceId>,
    pub(crate) precise: Arc<Lens>,
    pub(crate) latest: Arc<LatestSearches>,
    pub(super) trunks: Arc<Trunks>,
    on_demand: Arc<OnDemand>,
}

/// What is made when a question first needs it.
#[derive(Default)]
struct OnDemand {
    augmented: OnceLock<Lens>,
    data: OnceLock<Lens>,
    /// The same, without the crowded reads.
    thin: OnceLock<Lens>,
    crowds: OnceLock<Crowds>,
    proxies: OnceLock<Proxies>,
    ways_back: OnceLock<WaysBack>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Point {
    pub(crate) instance: InstanceId,
    pub(crate) node: NodeId,
}

/// What a world is built from.
#[derive(Clone, Copy)]
pub(crate) struct Workshop<'a> {
    pub(crate) program: &'a Program,
    pub(crate) models: &'a Models,
    pub(crate) prepass: &'a Prepass,
    /// Those of other graphs, which it takes over where they fit.
    pub(crate) drafts: &'a [Arc<Drafts>],
}

/// What a world is left by the version before an edit that bore on no pointer.
#[derive(Default)]
pub(crate) struct HeadStart<'a> {
    pub(super) aliasing: Option<Aliasing>,
    /// The world that it comes from, if that is at hand.
    pub(super) earlier: Option<&'a World>,
}

/// A lens that the world keeps, or one made for a question.
pub(crate) enum ChosenLens<'w> {
    Kept(&'w Lens),
    Own(Lens),
}

impl World {
    pub(crate) fn build(
        workshop: Workshop,
        roots: &Roots,
        start: HeadStart,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let Workshop { program, models, prepass, .. } = workshop;
        let memory = match start.aliasing {
            Some(known) => Memory::whole(program, prepass, known, roots, monitor)?,
            None => Memory::analyse(program, models, prepass, roots, monitor)?,
        };
        let code = if roots.leftovers.is_empty() { Code::Live } else { Code::All };
        Self::of(memory, (code, Basis::Whole), workshop, start.earlier, monitor)
    }

    /// The whole world and the likely one, side by side: each has long stretches that only one core can work on.
    pub(crate) fn twins(
        workshop: Workshop,
        roots: &Roots,
        [of_whole, of_likely]: [HeadStart; 2],
        monitor: &dyn Monitor,
    ) -> Result<[Self; 2], Cancelled> {
        let Workshop { program, models, prepass, .. } = workshop;
        let trace = |wiring: Wiring| Some(Tracing::of(program, prepass, wiring));
        let (whole, tracing) = match of_whole.aliasing {
            Some(known) => (Memory::whole(program, prepass, known, roots, monitor)?, None),
            None => Memory::analyse_beside(program, models, prepass, roots, monitor, trace)?,
        };
        let (likely, whole) = rayon::join(
            || Self::likely(&whole, Code::Live, workshop, of_likely, tracing, &Silent(monitor)),
            || Self::of(whole.clone(), (Code::Live, Basis::Whole), workshop, of_whole.earlier, monitor),
        );
        Ok([whole?, likely?])
    }

    /// The likely world of the code whose whole memory is given. It has the same instances.
    pub(super) fn likely(
        whole: &Memory,
        code: Code,
        workshop: Workshop,
        start: HeadStart,
        tracing: Option<Tracing>,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let Workshop { program, prepass, .. } = workshop;
        let aliasing = start.aliasing.unwrap_or_else(|| {
            let tracing = tracing.unwrap_or_else(|| Tracing::of(program, prepass, whole.wiring()));
            whole.likely_aliasing(program, prepass, tracing)
        });
        let memory = Memory::likely(program, prepass, aliasing, whole.traits(), monitor)?;
        Self::of(memory, (code, Basis::Likely), workshop, start.earlier, monitor)
    }

    /// A guess at the likely world of the live code. `self` is that of `earlier`, to whose numbers `back` leads.
    pub(crate) fn forecast(
        &self,
        earlier: Prepassed,
        back: &Renumbering,
        workshop: Workshop,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let Workshop { program, models, prepass, .. } = workshop;
        let memory = self.memory.forecast(earlier, back, Prepassed { program, prepass }, models, monitor)?;
        Self::of(memory, (Code::Live, Basis::Likely), workshop, Some(self), monitor)
    }

    fn of(
        memory: Memory,
        (code, basis): (Code, Basis),
        workshop: Workshop,
        earlier: Option<&Self>,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let precedent = earlier.map(|it| Precedent { memory: &it.memory, graph: &it.graph, lens: &it.precise });
        let graph = Graph::build(&memory, workshop.drafts, precedent, monitor)?;
        let barred = if basis == Basis::Likely { calls_by_unknown_code(&memory, &graph) } else { FixedBitSet::new() };
        let precise = Lens::new(&graph, &memory, EdgeKinds::PRECISE, barred, precedent, monitor)?;
        let pairs = memory.instances.enumerated().filter_map(|(id, instance)| Some((instance.function()?, id)));
        let instances_of = Rows::grouped(workshop.program.functions.len(), pairs);
        let (graph, precise) = (graph.into(), precise.into());
        let (latest, trunks, on_demand) = Default::default();
        Ok(Self { code, basis, memory, graph, instances_of, precise, latest, trunks, on_demand })
    }

    /// The same graph for another version of the program, which has the same code.
    pub(super) fn carried_to(&self, program: &Program) -> Self {
        Self { memory: self.memory.carried_to(program), ..self.clone() }
    }

    pub(crate) fn build_unwatched(program: &Program, models: &Models, roots: &Roots) -> Self {
        let prepass = &Prepass::of(program, models, &[]);
        uncancelled(|monitor| {
            Self::build(Workshop { program, models, prepass, drafts: &[] }, roots, HeadStart::default(), monitor)
        })
    }

    pub(crate) fn has(&self, function: FunctionId) -> bool {
        !self.instances_of[function].is_empty()
    }

    pub(crate) fn body(&self, instance: InstanceId) -> &Function {
        &self.memory.instances[instance].body
    }

    pub(crate) fn vertex(&self, point: Point) -> VertexId {
        self.graph.vertex(point.instance, point.node)
    }

    pub(crate) fn point(&self, vertex: VertexId) -> Option<Point> {
        self.graph.node(vertex).map(|(instance, node)| Point { instance, node })
    }

    pub(crate) fn tokens(&self, point: Point) -> &[Span] {
        self.body(point.instance).tokens_of(point.node)
    }

    pub(crate) fn call_point(&self, site: CallSite) -> Point {
        Point { instance: site.instance, node: self.body(site.instance).calls[site.call].node }
    }

    /// The instances that were made up for a call of a library function or of unknown code.
    pub(crate) fn made_up_at(&self, site: CallSite) -> impl Iterator<Item = InstanceId> {
        self.memory.calls.callees_at(site).filter(|&callee| self.memory.instances[callee].site().is_some())
    }

    /// What passes through a call is shown as the call, and so is all that a library function does.
    #[inline]
    pub(crate) fn shown_as(&self, vertex: VertexId) -> Option<Point> {
        let Vertex { instance, role } = self.graph.vertices[vertex];
        let mut point = match role {
            VertexRole::Node => self.point(vertex)?,
            VertexRole::ActualIn(link) | VertexRole::ActualOut(link) => {
                self.call_point(self.memory.calls.links[link].site)
            }
            VertexRole::Returned(call) => self.call_point(CallSite { instance, call }),
            _ => return None,
        };
        while let Some(site) = self.memory.instances[point.instance].site() {
            point = self.call_point(site);
        }
        Some(point)
    }

    /// A lens that is cancelled is begun anew by the next call.
    pub(crate) fn lens(
        &self,
        options: &Options,
        direction: Direction,
        sources: &Sources,
        monitor: &dyn Monitor,
    ) -> Result<ChosenLens<'_>, Cancelled> {
        let is_thin = options.data_only && self.basis == Basis::Likely && direction == Direction::Backward;
        let (kinds, kept) = match options.jumps {
            _ if is_thin => (EdgeKinds::DATA, Some(&self.on_demand.thin)),
            _ if options.data_only => (EdgeKinds::DATA, Some(&self.on_demand.data)),
            Jumps::Augmented => (EdgeKinds::AUGMENTED, Some(&self.on_demand.augmented)),
            Jumps::Precise => (EdgeKinds::PRECISE, None),
        };
        let make = |mut barred: FixedBitSet| {
            let mut ends = if is_thin { self.crowded_reads() } else { FixedBitSet::new() };
            ends.difference_with(&barred);
            barred.union_with(&ends);
            let mut lens = Lens::new(&self.graph, &self.memory, kinds, barred, None, monitor)?;
            lens.open_to_criteria = ends;
            Ok(lens)
        };
        Ok(match (&options.executed, kept) {
            (Some(coverage), _) => ChosenLens::Own(make(self.not_run(coverage, sources))?),
            (None, Some(slot)) => ChosenLens::Kept(kept_in(slot, || make(self.precise.barred.clone()))?),
            (None, None) => ChosenLens::Kept(&self.precise),
        })
    }

    pub(super) fn is_crowded(&self, read: VertexId) -> bool {
        let crowds = self.on_demand.crowds.get_or_init(|| Crowds::of(&self.memory));
        self.point(read).is_some_and(|point| crowds.has(self, point))
    }

    /// Whether it is an access by a library, through a plain pointer, or to a whole struct.
    pub(crate) fn is_unnamed(&self, vertex: VertexId) -> bool {
        self.point(vertex).is_some_and(|point| crowds::is_unnamed(self, point))
    }

    pub(crate) fn proxies(&self) -> &Proxies {
        self.on_demand.proxies.get_or_init(|| Proxies::of(self))
    }

    pub(super) fn ways_back(&self) -> &WaysBack {
        self.on_demand.ways_back.get_or_init(|| WaysBack::in_any_of(&self.memory))
    }

    fn crowded_reads(&self) -> FixedBitSet {
        self.graph.vertices.ids().filter(|&vertex| self.is_crowded(vertex)).map(Id::index).collect()
    }

    /// The vertices that no answer may hold, for a question that needs no summaries.
    pub(crate) fn barred(&self, executed: Option<&Coverage>, sources: &Sources) -> FixedBitSet {
        let always = || {
            FixedBitSet::with_capacity_and_blocks(self.graph.vertices.len(), self.precise.barred.as_slice().to_vec())
        };
        executed.map_or_else(always, |coverage| self.not_run(coverage, sources))
    }

    /// The vertices shown on lines that did not run, and on none that did.
    fn not_run(&self, coverage: &Coverage, sources: &Sources) -> FixedBitSet {
        let mut barred = self.precise.barred.clone();
        barred.grow(self.graph.vertices.len());
        let mut latest: Option<(Span, Option<bool>)> = None;
        let mut has_run = |token: &Span| {
            if !latest.is_some_and(|(line, _)| line.contains(token.file, token.start)) {
                let file = sources.get(token.file)?;
                let line = file.line_of(token.start);
                latest = Some((file.line_span(line)?, coverage.lines.get(&(token.file, line)).copied()));
            }
            latest?.1
        };
        // A static variable gets its value whether or not its line is reached.
        for (id, instance) in self.memory.instances.enumerated().filter(|(_, instance)| instance.body.source.is_some())
        {
            for node in instance.body.nodes.ids() {
                if instance.body.tokens_of(node).iter().filter_map(&mut has_run).max() == Some(false) {
                    barred.insert(self.graph.vertex(id, node).index());
                }
            }
        }
        for vertex in self.graph.vertices.ids() {
            if self.shown_as(vertex).is_some_and(|point| barred.contains(self.vertex(point).index())) {
                barred.insert(vertex.index());
            }
        }
        barred
    }
}

/// What `slot` holds, once `make` has filled it. That runs outside the lock: a thread that waits for parallel work may
/// take up a question that needs the slot too.
pub(super) fn kept_in<T>(slot: &OnceLock<T>, make: impl FnOnce() -> Result<T, Cancelled>) -> Result<&T, Cancelled> {
    match slot.get() {
        Some(known) => Ok(known),
        None => make().map(|made| slot.get_or_init(|| made)),
    }
}

/// The nodes by which any unknown code calls any callback. Memory passes through those calls, but no value is likely to.
fn calls_by_unknown_code(memory: &Memory, graph: &Graph) -> FixedBitSet {
    let mut barred = FixedBitSet::with_capacity(graph.vertices.len());
    for (id, instance) in memory.instances.enumerated().filter(|(_, instance)| instance.origin == Origin::Callbacks) {
        barred.extend(instance.body.nodes.ids().map(|node| graph.vertex(id, node).index()));
    }
    barred
}

impl Deref for ChosenLens<'_> {
    type Target = Lens;

    fn deref(&self) -> &Lens {
        match self {
            Self::Kept(lens) => lens,
            Self::Own(lens) => lens,
        }
    }
}
