//! What an access does at the spots that it is traced to, and how many of their bits it takes.

use super::flow::MOST_TARGETS;
use super::kin::Breadth;
use super::spots::{Content, Host, MemberName, Spot, SpotId, Spots, Stretch};
use super::trace::{Accesses, Aim, MOST_TARGETS_CONVERTED};
use crate::base::IdVec;
use crate::ir::{BYTE, Base, Bits, Extent, Node, NodeId, PathStep, Place, Program, Ty};
use crate::memory::{Access, Instance, InstanceId, Memory, Mode, Origin, RegionSetId};

/// One way in which some spots are used.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct SpotUse {
    pub(super) aim: Aim,
    pub(super) kind: SpotUseKind,
    width: Width,
    /// Known code takes many bytes at once here, as `memcpy` does.
    is_bulk: bool,
    /// Tells apart the members that no struct lists.
    member: Option<MemberName>,
    /// What the whole analysis lets it touch, where that knows the node.
    pub(super) bound: Option<RegionSetId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SpotUseKind {
    Read,
    Write(Overwrite),
    Pass,
}

/// Whether a write leaves nothing of the variable's bits that it touches.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Overwrite {
    Partly,
    /// The whole analysis says so.
    WithinBound,
    ByName,
    /// It is the zeroing of a static variable that has no initialiser.
    Blank,
}

/// How much an access takes of what its pointer leads to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Width {
    Scalar(Bits),
    Block(Bits),
    All,
}

impl SpotUse {
    pub(super) fn of(
        program: &Program,
        whole: &Memory,
        instances: &IdVec<InstanceId, Instance>,
        (id, node): (InstanceId, NodeId),
        aim: Aim,
    ) -> Self {
        let instance = &instances[id];
        let Some(place) = instance.body.place_of(node) else {
            return Self { aim, kind: SpotUseKind::Pass, width: Width::All, is_bulk: false, member: None, bound: None };
        };
        let Node { op, ty, .. } = instance.body.nodes[node];
        let is_known = !matches!(instance.origin, Origin::Opaque { .. });
        let whole = if is_known { whole.regions.access(id, node) } else { Access::None };
        let mode = Mode::of(op).unwrap_or(Mode::Write);
        let own = Self::of_place(place, instance.types(program).get(ty), mode, whole, aim);
        let is_blank = own.kind == SpotUseKind::Write(Overwrite::ByName) && is_blank(program, instance, place);
        let kind = if is_blank { SpotUseKind::Write(Overwrite::Blank) } else { own.kind };
        Self { kind, is_bulk: own.is_bulk && is_known, ..own }
    }

    /// `whole` is the same access as the whole analysis has it.
    pub(super) fn of_place(place: &Place, ty: Ty, mode: Mode, whole: Access, aim: Aim) -> Self {
        let (bound, is_sure) = match whole {
            Access::Shared { regions, is_sure } => (Some(regions), is_sure),
            _ => (None, false),
        };
        let is_in_array = place.steps.iter().any(|step| !matches!(step, PathStep::Member { .. }));
        let kind = match (mode, aim, place.extent) {
            (Mode::Read, ..) => SpotUseKind::Read,
            (_, Aim::Named(_), Extent::Exactly(_)) if !is_in_array && !matches!(place.base, Base::Pointer(_)) => {
                SpotUseKind::Write(Overwrite::ByName)
            }
            _ => SpotUseKind::Write(if is_sure { Overwrite::WithinBound } else { Overwrite::Partly }),
        };
        let width = match (place.extent, Content::of(ty)) {
            (Extent::Exactly(size), Content::Number(_) | Content::Pointer) => Width::Scalar(size),
            (Extent::Exactly(size) | Extent::AtMost(size), _) if size > BYTE && !is_in_array => Width::Block(size),
            _ => Width::All,
        };
        let member = place.unlisted.filter(|_| matches!(aim, Aim::Traced(_))).map(MemberName::Unlisted);
        Self { aim, kind, width, is_bulk: place.extent != Extent::Exactly(BYTE), member, bound }
    }

    pub(super) fn breadth(&self, accesses: &Accesses) -> Breadth {
        let targets = if let Aim::Traced(targets) = self.aim { accesses.targets[targets].len() } else { 1 };
        let most = if self.is_bulk { MOST_TARGETS - 1 } else { MOST_TARGETS_CONVERTED };
        if matches!(self.width, Width::Scalar(_)) || targets > most { Breadth::Scalar } else { Breadth::Bytes }
    }

    pub(super) fn stretches<'a>(
        &self,
        spots: &'a Spots,
        accesses: &'a Accesses,
    ) -> impl Iterator<Item = Stretch> + use<'a> {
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

fn is_blank(program: &Program, instance: &Instance, place: &Place) -> bool {
    let (Base::Symbol(symbol), Some(unit)) = (place.base, instance.unit) else { return false };
    instance.is_initialiser(program) && program.units[unit].symbols[symbol].is_tentative
}
