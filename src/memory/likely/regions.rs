//! From spots to regions. Each distinct read is a region, and each write touches those that it is likely to reach.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::kin::Breadth;
use super::spots::{Content, Host, HostId, MemberName, Spot, SpotId, Spots, Stretch};
use super::trace::{Accesses, Aim, Traced};
use crate::base::{IdVec, Interner, Rows, define_id};
use crate::ir::{BYTE, Base, Bits, Extent, NodeId, Op, PathStep, Program};
use crate::memory::{Access, Instance, InstanceId, Memory, Origin, Region, RegionId, RegionSetId, Regions};

define_id!(SpotUseId);

/// One way in which some spots are used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SpotUse {
    aim: Aim,
    kind: SpotUseKind,
    width: Width,
    /// Tells apart the members that no struct lists.
    member: Option<MemberName>,
    /// What the whole analysis lets it touch, where that knows the node.
    bound: Option<RegionSetId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SpotUseKind {
    Read,
    Write(Overwrite),
    Pass,
}

/// Whether a write leaves nothing of the variable's bits that it touches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Overwrite {
    Partly,
    /// The whole analysis says so.
    WithinBound,
    ByName,
}

/// How much an access takes of what its pointer leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Width {
    Scalar(Bits),
    Block(Bits),
    All,
}

/// The regions so far, each a stretch that is read and the bound of that read.
struct Reads<'a> {
    whole: &'a Regions,
    spots: &'a Spots,
    all: Interner<RegionId, (Stretch, Option<RegionSetId>)>,
    /// For each variable, sorted: where writes to it start and end.
    edges: FxHashMap<HostId, Vec<Bits>>,
}

pub(super) fn regions(
    program: &Program,
    whole: &Memory,
    instances: &IdVec<InstanceId, Instance>,
    Traced { spots, kin, accesses, .. }: &Traced,
) -> Regions {
    let mut uses: Interner<SpotUseId, SpotUse> = Interner::default();
    let mut used: Rows<InstanceId, (NodeId, SpotUseId)> = Rows::default();
    for (id, own) in accesses.of_instance.enumerated() {
        used.push(
            own.iter().map(|&(node, aim)| (node, uses.intern(SpotUse::of(program, whole, instances, (id, node), aim)))),
        );
    }
    let stretches = |used: &SpotUse| used.stretches(spots, accesses);
    let mut reads = Reads { whole: &whole.regions, spots, all: Interner::default(), edges: FxHashMap::default() };
    reads
        .find_edges(uses.values().iter().filter(|used| matches!(used.kind, SpotUseKind::Write(_))).flat_map(stretches));
    let own_regions = |used: &SpotUse| match (used.kind, used.aim) {
        // What is only written still has a region, for `defs`.
        (SpotUseKind::Read, _) | (SpotUseKind::Write(_), Aim::Named(_)) => reads.add(stretches(used), used.bound),
        _ => Vec::new(),
    };
    let own: Vec<Vec<RegionId>> = uses.values().iter().map(own_regions).collect();

    let hosted = reads.all.values().enumerated().map(|(region, (stretch, _))| (stretch.host, region));
    let by_host = Rows::grouped(spots.hosts.values().len(), hosted);
    let mut written: Vec<(Stretch, Breadth)> = Vec::new();
    let mut indices = FxHashMap::default();
    for used in uses.values().iter().filter(|used| used.kind != SpotUseKind::Read) {
        for key in stretches(used).map(|stretch| (stretch, used.breadth())) {
            indices.entry(key).or_insert_with(|| {
                written.push(key);
                written.len() - 1
            });
        }
    }
    let seen: Vec<Vec<RegionId>> = written
        .par_iter()
        .map(|&(stretch, breadth)| reads.seeing(stretch, &kin.sharing(stretch, breadth), &by_host))
        .collect();
    let touched = |(used, own): (&SpotUse, Vec<RegionId>)| {
        let mut regions = own;
        if used.kind != SpotUseKind::Read {
            regions.extend(stretches(used).flat_map(|stretch| &seen[indices[&(stretch, used.breadth())]]));
        }
        regions.sort_unstable();
        regions.dedup();
        if let SpotUseKind::Write(_) = used.kind {
            reads.keep_within(used.bound, &mut regions);
        }
        (reads.is_sure(used, &regions), regions)
    };
    let touched: Vec<_> = uses.values().as_slice().par_iter().zip(own).map(touched).collect();

    let mut sets: Interner<RegionSetId, Vec<RegionId>> = Interner::default();
    let shared = |(is_sure, regions)| Access::Shared { regions: sets.intern(regions), is_sure };
    let of_use: IdVec<SpotUseId, Access> = touched.into_iter().map(shared).collect();
    let describe = |&(stretch, _): &(Stretch, _)| describe(spots.hosts[stretch.host], instances);
    let mut regions = Regions { all: reads.all.values().iter().map(describe).collect(), ..Regions::default() };
    sets.values().iter().for_each(|set| _ = regions.sets.push(set.iter().copied()));
    for (id, instance) in instances.enumerated() {
        let mut own = used[id].iter().peekable();
        regions.accesses.push(instance.body.nodes.ids().map(|node| {
            match own.next_if(|&&(at, _)| at == node) {
                Some(&(_, used)) => of_use[used],
                None if instance.function().is_none() => Access::None,
                None => Some(whole.regions.access(id, node))
                    .filter(|access| matches!(access, Access::Private { .. }))
                    .unwrap_or(Access::None),
            }
        }));
    }
    regions
}

impl SpotUse {
    fn of(
        program: &Program,
        whole: &Memory,
        instances: &IdVec<InstanceId, Instance>,
        (id, node): (InstanceId, NodeId),
        aim: Aim,
    ) -> Self {
        let instance = &instances[id];
        let Some(place) = instance.body.place_of(node) else {
            return Self { aim, kind: SpotUseKind::Pass, width: Width::All, member: None, bound: None };
        };
        let (bound, is_sure) = match instance.origin {
            Origin::Opaque { .. } => (None, false),
            _ if let Access::Shared { regions, is_sure } = whole.regions.access(id, node) => (Some(regions), is_sure),
            _ => (None, false),
        };
        let is_in_array = place.steps.iter().any(|step| !matches!(step, PathStep::Member { .. }));
        let kind = match (instance.body.nodes[node].op, aim, place.extent) {
            (Op::Read(_), ..) => SpotUseKind::Read,
            (_, Aim::Named(_), Extent::Exactly(_)) if !is_in_array && !matches!(place.base, Base::Pointer(_)) => {
                SpotUseKind::Write(Overwrite::ByName)
            }
            _ => SpotUseKind::Write(if is_sure { Overwrite::WithinBound } else { Overwrite::Partly }),
        };
        let ty = instance.types(program).get(instance.body.nodes[node].ty);
        let width = match (place.extent, Content::of(ty)) {
            (Extent::Exactly(size), Content::Number(_) | Content::Pointer) => Width::Scalar(size),
            (Extent::Exactly(size) | Extent::AtMost(size), _) if size > BYTE && !is_in_array => Width::Block(size),
            _ => Width::All,
        };
        let member = place.unlisted.filter(|_| matches!(aim, Aim::Traced(_))).map(MemberName::Unlisted);
        Self { aim, kind, width, member, bound }
    }

    fn breadth(&self) -> Breadth {
        if matches!(self.width, Width::Scalar(_)) { Breadth::Scalar } else { Breadth::Bytes }
    }

    fn stretches<'a>(&self, spots: &'a Spots, accesses: &'a Accesses) -> impl Iterator<Item = Stretch> + use<'a> {
        let (only, traced): (Option<SpotId>, &[SpotId]) = match self.aim {
            Aim::Named(spot) | Aim::Known(spot) => (Some(spot), &[]),
            Aim::Traced(targets) => (None, &accesses.targets[targets]),
        };
        let Self { aim, width, member, .. } = *self;
        only.into_iter().chain(traced.iter().copied()).filter_map(move |spot| {
            let Spot { stretch, content, .. } = spots.all[spot];
            let sized = |size: Bits| Stretch { end: stretch.start + size, member: None, ..stretch };
            match (aim, width, content) {
                (_, _, Content::Plain | Content::Record(_)) if member.is_some() && stretch.member.is_none() => {
                    Some(Stretch {
                        member: member.filter(|_| !matches!(spots.hosts[stretch.host], Host::Unlisted(_))),
                        ..stretch
                    })
                }
                (_, _, Content::Code) | (Aim::Traced(_), Width::Scalar(_), Content::Record(_)) => None,
                (Aim::Traced(_), Width::Scalar(size), Content::Number(own)) if size != own => None,
                (Aim::Named(_), ..) => Some(stretch),
                (_, Width::Scalar(size) | Width::Block(size), Content::Record(_)) => Some(sized(size)),
                // As `memset(&s->first, 0, SIZE)` does, it runs on over the next members.
                (Aim::Known(_), Width::Block(size), _) if stretch.start + size > stretch.end => Some(sized(size)),
                _ => Some(stretch),
            }
        })
    }
}

impl Reads<'_> {
    fn find_edges(&mut self, written: impl Iterator<Item = Stretch>) {
        for stretch in written.filter(|stretch| self.spots.hosts[stretch.host].is_variable()) {
            self.edges.entry(stretch.host).or_default().extend([stretch.start, stretch.end]);
        }
        #[expect(clippy::iter_over_hash_type, reason = "each is sorted on its own")]
        for edges in self.edges.values_mut() {
            edges.sort_unstable();
            edges.dedup();
        }
    }

    /// A read of a variable is cut where writes end, so that a write takes all of a region or none of it.
    fn add(&mut self, stretches: impl Iterator<Item = Stretch>, bound: Option<RegionSetId>) -> Vec<RegionId> {
        let mut regions = Vec::new();
        for stretch in stretches {
            let edges = self.edges.get(&stretch.host).filter(|_| !stretch.is_unlisted()).map_or(&[][..], Vec::as_slice);
            let inner = edges[edges.partition_point(|&edge| edge <= stretch.start)..].iter().copied();
            let mut start = stretch.start;
            for end in inner.take_while(|&edge| edge < stretch.end).chain([stretch.end]) {
                regions.push(self.all.intern((Stretch { start, end, ..stretch }, bound)));
                start = end;
            }
        }
        regions
    }

    /// The regions at the stretches that share `written`.
    fn seeing(&self, written: Stretch, sharing: &[Stretch], by_host: &Rows<HostId, RegionId>) -> Vec<RegionId> {
        let is_variable = self.spots.hosts[written.host].is_variable();
        let sees = |there: Stretch, read: Stretch| {
            let is_named_alike =
                |own: Stretch| own.member.zip(read.member).map(|(own, other)| own.is_spelled_like(other));
            // What holds an unlisted member starts where its struct does.
            let meets = match (written.is_unlisted(), read.is_unlisted()) {
                (false, false) => is_named_alike(there).unwrap_or(true) || is_variable && read.host == written.host,
                (true, _) => is_named_alike(written).unwrap_or(read.start <= there.start),
                (_, true) => is_named_alike(written).unwrap_or(there.start <= read.start),
            };
            meets && there.overlaps(read.start, read.end)
        };
        let at = |&there: &Stretch| by_host[there.host].iter().filter(move |&&region| sees(there, self.all[region].0));
        sharing.iter().flat_map(at).copied().collect()
    }

    fn keep_within(&self, bound: Option<RegionSetId>, regions: &mut Vec<RegionId>) {
        let Some(own) = bound else { return };
        let mut known = FxHashMap::default();
        regions.retain(|&region| {
            self.all[region].1.is_none_or(|other| *known.entry(other).or_insert_with(|| self.whole.overlap(own, other)))
        });
    }

    fn is_sure(&self, used: &SpotUse, regions: &[RegionId]) -> bool {
        let is_overwritten = |&region: &RegionId| {
            let (stretch, bound) = self.all[region];
            bound == used.bound || !self.spots.hosts[stretch.host].is_variable()
        };
        used.kind == SpotUseKind::Write(Overwrite::ByName)
            || used.kind == SpotUseKind::Write(Overwrite::WithinBound) && regions.iter().all(is_overwritten)
    }
}

fn describe(host: Host, instances: &IdVec<InstanceId, Instance>) -> Region {
    match host {
        Host::Local(instance, local) => {
            let is_private = !instances[instance].body.locals[local].is_addressed;
            Region { frame: Some(instance), is_private, ..Region::default() }
        }
        Host::Global(global) => Region { global: Some(global), ..Region::default() },
        _ => Region { is_many: true, ..Region::default() },
    }
}
