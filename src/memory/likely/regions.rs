//! From spots to regions. Each distinct read is a region, and each write touches those that it is likely to reach.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::kin::Breadth;
use super::spots::{Host, HostId, OPEN_END, SpotId, Spots, Stretch};
use super::trace::{Aim, Traced};
use super::uses::{Overwrite, SpotUse, SpotUseKind};
use crate::base::{IdVec, Interner, Rows, define_id};
use crate::ir::{Bits, NodeId, Program};
use crate::memory::prepass::{LandmarkId, Prepass};
use crate::memory::{Access, Instance, InstanceId, Memory, Mode, Region, RegionId, RegionSet, RegionSetId, Regions};

define_id!(SpotUseId);

/// Where a pointer may lead to more variables than this that start as zero, none is a likely source of its value.
const MOST_BLANKS: usize = 8;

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
    prepass: &Prepass,
    whole: &Memory,
    instances: &IdVec<InstanceId, Instance>,
    Traced { spots, kin, accesses, .. }: &Traced,
) -> Regions {
    let mut uses: Interner<SpotUseId, SpotUse> = Interner::default();
    let mut at_landmark = |(id, &spot): (LandmarkId, &Option<SpotId>)| {
        let ((place, ty, _), [read, write]) =
            (prepass.landmarks.all[id].access(program), whole.regions.at_landmarks[id]);
        let mut use_of = |spot, mode, whole| uses.intern(SpotUse::of_place(place, ty, mode, whole, Aim::Named(spot)));
        spot.map(|spot| [use_of(spot, Mode::Read, read), use_of(spot, Mode::Write, write)])
    };
    let at_landmarks: Vec<Option<[SpotUseId; 2]>> = accesses.of_landmark.enumerated().map(&mut at_landmark).collect();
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
        for key in stretches(used).map(|stretch| (stretch, used.breadth(accesses))) {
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
            regions.extend(stretches(used).flat_map(|stretch| &seen[indices[&(stretch, used.breadth(accesses))]]));
        }
        regions.sort_unstable();
        regions.dedup();
        if let SpotUseKind::Write(_) = used.kind {
            reads.keep_within(used.bound, &mut regions);
        }
        (reads.is_sure(used, &regions), regions)
    };
    let mut touched: Vec<_> = uses.values().as_slice().par_iter().zip(own).map(touched).collect();
    let blanks =
        uses.values().iter().zip(&mut touched).filter(|(used, _)| used.kind == SpotUseKind::Write(Overwrite::Blank));
    reads.thin_out(blanks.map(|(_, (_, regions))| regions).collect());

    let mut sets: Interner<RegionSetId, RegionSet> = Interner::default();
    let shared = |(is_sure, regions)| Access::Shared { regions: sets.intern(RegionSet::of_sorted(regions)), is_sure };
    let of_use: IdVec<SpotUseId, Access> = touched.into_iter().map(shared).collect();
    let describe = |&(Stretch { host, start, end, member }, _): &(Stretch, _)| {
        let breadth = if member.is_none() && end < OPEN_END { end - start } else { 0 };
        Region { breadth, ..describe(spots.hosts[host], instances) }
    };
    let all = reads.all.values().iter().map(describe).collect();
    let at_landmark =
        |uses: Option<[SpotUseId; 2]>| uses.map_or([Access::None; 2], |uses| uses.map(|used| of_use[used]));
    let at_landmarks = at_landmarks.into_iter().map(at_landmark).collect();
    let mut regions = Regions { all, sets: sets.values().clone().into(), at_landmarks, ..Regions::default() };
    for (id, instance) in instances.enumerated() {
        let mut own = used[id].iter().peekable();
        let accesses = instance.body.nodes.ids().map(|node| match own.next_if(|&&(at, _)| at == node) {
            Some(&(_, used)) => of_use[used],
            None if instance.function().is_none() => Access::None,
            None => Some(whole.regions.access(id, node))
                .filter(|access| matches!(access, Access::Private { .. }))
                .unwrap_or(Access::None),
        });
        let mut accesses = accesses.collect();
        regions.fill_in_landmarks(&mut accesses, instance, prepass, whole.method);
        regions.accesses.push(accesses);
    }
    regions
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
                // One is a member of unknown type, and the other a part of it.
                (true, false) | (false, true) if (there.start, there.end) == (read.start, read.end) => true,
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

    /// `blanks` are the regions that each zeroing touches.
    fn thin_out(&self, blanks: Vec<&mut Vec<RegionId>>) {
        let mut counts = IdVec::filled(0, self.all.values().len());
        blanks.iter().flat_map(|regions| regions.iter()).for_each(|&region| counts[region] += 1);
        blanks.into_iter().for_each(|regions| regions.retain(|&region| counts[region] <= MOST_BLANKS));
    }

    fn is_sure(&self, used: &SpotUse, regions: &[RegionId]) -> bool {
        let is_overwritten = |&region: &RegionId| {
            let (stretch, bound) = self.all[region];
            bound == used.bound || !self.spots.hosts[stretch.host].is_variable()
        };
        matches!(used.kind, SpotUseKind::Write(Overwrite::ByName | Overwrite::Blank))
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
