//! Traces each pointer to the spots that the text gives it.
//!
//! A pointer to a struct needs no tracing: it leads to any struct of its type. So only pointers to bytes, numbers,
//! pointers and functions have sets, and where one of those meets a struct the two hosts become kin.

mod allocators;
mod calls;
mod nodes;
mod places;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Flow, SpotFilter, SpotRule, SpotSetId, Trace};
use super::kin::{Kin, Nest, Nesting};
use super::members::Members;
use super::scalars::Scalars;
use super::spots::{Content, Home, Host, HostId, SpotId, Spots, Stretch};
use crate::base::{IdVec, Interner, Rows, define_id};
use crate::ir::{BYTE, Call, FunctionId, NodeId, Program, Ty, TypeId};
use crate::memory::prepass::{LandmarkId, Prepass};
use crate::memory::{CallSite, Instance, InstanceId, Link, LinkId, Wiring};

define_id!(TargetsId);

/// Plain memory is taken to hold a struct only if the converted pointer has no more targets than this.
pub(super) const MOST_TARGETS_CONVERTED: usize = 4;

/// No type sifts the targets of a pointer to an unknown struct, so beyond this many only the member's name counts.
const MOST_TARGETS_UNLISTED: usize = 8;

pub(super) struct Traced {
    pub(super) spots: Spots,
    pub(super) kin: Kin,
    pub(super) accesses: Accesses,
    pub(super) links: IdVec<LinkId, Link>,
}

#[derive(Default)]
pub(super) struct Accesses {
    /// Of reads, writes and arguments, sorted by node.
    pub(super) of_instance: Rows<InstanceId, (NodeId, Aim)>,
    /// `None` for one that lies in no known variable.
    pub(super) of_landmark: IdVec<LandmarkId, Option<SpotId>>,
    pub(super) targets: Interner<TargetsId, Vec<SpotId>>,
}

/// Where an access goes, or what an argument points to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Aim {
    Named(SpotId),
    /// A pointer that can be nothing else.
    Known(SpotId),
    Traced(TargetsId),
}

struct Tracer<'a> {
    program: &'a Program,
    whole: Wiring<'a>,
    instances: &'a IdVec<InstanceId, Instance>,
    prepass: &'a Prepass,
    spots: Spots,
    members: Members,
    scalars: Scalars,
    kin: Kin,
    flow: Flow,
    homes: FxHashMap<Home, SpotSetId>,
    pointers: IdVec<InstanceId, Pointers>,
    /// Pointers that are taken as pointers to that struct.
    conversions: Vec<(Trace, SpotId)>,
    /// What calls return that give plain bytes or a finished struct, as they are asked to.
    either_results: FxHashSet<Trace>,
    /// Those whose pointers are declared to lead to characters or numbers.
    homes_of_buffers: FxHashSet<Home>,
    seen_records: FxHashSet<SpotId>,
    linked: FxHashSet<(CallSite, InstanceId)>,
    links: IdVec<LinkId, Link>,
    /// The instance that unknown code calls for each function.
    callbacks: FxHashMap<FunctionId, InstanceId>,
    /// For each allocator.
    origins: FxHashMap<InstanceId, allocators::Origins>,
}

/// Those of one instance.
#[derive(Default)]
struct Pointers {
    parameters: Vec<Trace>,
    result: Trace,
    values: IdVec<NodeId, Trace>,
    accesses: Vec<(NodeId, places::Address)>,
}

pub(super) fn trace(
    program: &Program,
    whole: Wiring,
    instances: &IdVec<InstanceId, Instance>,
    prepass: &Prepass,
) -> Traced {
    let mut tracer = Tracer {
        program,
        whole,
        instances,
        prepass,
        spots: Spots::default(),
        members: Members::default(),
        scalars: Scalars::of(program),
        kin: Kin::default(),
        flow: Flow::default(),
        homes: FxHashMap::default(),
        pointers: IdVec::default(),
        conversions: Vec::new(),
        either_results: FxHashSet::default(),
        homes_of_buffers: FxHashSet::default(),
        seen_records: FxHashSet::default(),
        linked: FxHashSet::default(),
        links: IdVec::default(),
        callbacks: calls::callbacks(whole),
        origins: FxHashMap::default(),
    };
    let landmarks = prepass.landmarks(whole.method.granularity());
    let of_landmark = landmarks.iter().map(|landmark| tracer.spot_of(landmark)).collect();
    instances.ids().for_each(|instance| tracer.open(instance));
    // A made-up instance comes after its one caller, whose arguments it takes as they are.
    instances.ids().for_each(|instance| tracer.trace_instance(instance));
    tracer.settle();
    tracer.link_untraced();
    tracer.settle();
    tracer.relate_conversions();
    let accesses = Accesses { of_landmark, ..tracer.accesses() };
    Traced { spots: tracer.spots, kin: tracer.kin, accesses, links: tracer.links }
}

impl Tracer<'_> {
    fn settle(&mut self) {
        while let Some((rule, spot)) = self.flow.next_due(&self.spots) {
            match rule {
                SpotRule::Call(site) => self.call_spot(site, spot),
                _ if !matches!(self.spots.all[spot].content, Content::Pointer | Content::Plain) => {}
                SpotRule::Load { to } => {
                    let held = self.held_in(self.spots.all[spot].home);
                    self.flow.add(Trace::Many(held), to, &self.spots);
                }
                SpotRule::Store { from } => {
                    let held = self.held_in(self.spots.all[spot].home);
                    self.flow.add(from, held, &self.spots);
                }
            }
        }
    }

    /// A set for a value of this type, if that needs tracing.
    fn set_for(&mut self, ty: Ty) -> Option<SpotSetId> {
        let pointee = if ty.id == TypeId::UNKNOWN { Content::Plain } else { Content::of(ty.pointee()?) };
        (!matches!(pointee, Content::Record(_))).then(|| self.flow.new_set(SpotFilter { pointee, takes_records: true }))
    }

    /// The pointers that are kept in `home`, of a type that is not known here.
    fn held_in(&mut self, home: Home) -> SpotSetId {
        self.held_as(home, Content::Plain)
    }

    /// The pointers that an access of type `ty` finds at `spot`.
    fn held_at(&mut self, spot: SpotId, ty: Ty, pointee: Content) -> Trace {
        let home = self.spots.all[spot].home;
        if ty.pointee().is_some_and(Ty::is_integer) {
            self.homes_of_buffers.insert(home);
        }
        Trace::Many(self.held_as(home, pointee))
    }

    fn held_as(&mut self, home: Home, pointee: Content) -> SpotSetId {
        if let Some(&set) = self.homes.get(&home) {
            return set;
        }
        // A local of unknown type counts as addressed wherever `->` follows it, but is no container.
        let takes_records = matches!(home, Home::Host(host) if matches!(self.spots.hosts[host],
            Host::Local(instance, local) if self.instances[instance].body.locals[local].ty == TypeId::UNKNOWN));
        let set = self.flow.new_set(SpotFilter { pointee, takes_records });
        self.homes.insert(home, set);
        // Memory behind memory behind memory would never end.
        let is_deep = matches!(home, Home::Host(host) if matches!(self.spots.hosts[host], Host::Behind(Home::Host(_))));
        if pointee != Content::Code && !is_deep {
            let own = self.spots.all_of(Host::Behind(home), pointee);
            self.flow.add(Trace::One(own), set, &self.spots);
        }
        set
    }

    /// Any struct of this type.
    fn any(&mut self, record: Ty) -> SpotId {
        let spot = self.spots.any(record);
        if self.seen_records.insert(spot) {
            self.spots.note_size(record);
            self.kin.add_layout(self.spots.all[spot].stretch.host, record);
            self.kin.add_heads(&mut self.spots, record);
        }
        spot
    }

    /// Gives `value` to something of type `ty`, whose set is `sink` if it has one.
    fn hand_on(&mut self, value: Trace, ty: Ty, sink: Trace) {
        self.convert(value, ty.pointed_record());
        if let Trace::Many(set) = sink {
            self.flow.add(value, set, &self.spots);
        }
    }

    /// Notes that `value` goes on as a pointer to that struct, or to something else.
    fn convert(&mut self, value: Trace, record: Option<Ty>) {
        match (value, record) {
            (Trace::One(spot), _) if let Content::Record(key) = self.spots.all[spot].content => {
                let inner = self.spots.hosts.intern(Host::Record(key));
                self.kin.add(Nest { outer: self.spots.all[spot].stretch, inner, fit: Nesting::Exact });
            }
            (Trace::One(spot), _) if self.spots.is_mark(spot) => {}
            (Trace::None, _) | (_, None) => {}
            (_, Some(record)) => {
                let any = self.any(record);
                self.conversions.push((value, any));
            }
        }
    }

    fn relate_conversions(&mut self) {
        let hosts = &self.spots.hosts;
        // An unlisted member has the type that it is used as, so that is no conversion.
        let is_behind_unlisted = |&spot: &SpotId| match self.spots.host_of(spot) {
            Host::Behind(Home::Host(home)) => matches!(hosts[home], Host::Unlisted(_)),
            _ => false,
        };
        // A struct in a mapped file is not likely to be set by what the program writes to any file.
        let is_hidden =
            |host| matches!(hosts[host], Host::Global(global) if self.program.globals[global].declaration.is_none());
        // A `void *` is given structs of many types, and bytes too, so its users need not meet.
        let is_behind_generic =
            |host| matches!(hosts[host], Host::Behind(home) if !self.homes_of_buffers.contains(&home));
        // A pointer to a byte that tells a struct's kind is cast to each kind, and lies in just one of them.
        let is_tag = |at: Stretch| matches!(hosts[at.host], Host::Record(_)) && (at.start, at.end) == (0, BYTE);
        for (pointer, record) in std::mem::take(&mut self.conversions) {
            let targets = self.flow.targets(&pointer);
            if targets.len() > MOST_TARGETS_CONVERTED
                || self.either_results.contains(&pointer)
                || targets.iter().any(is_behind_unlisted)
            {
                continue;
            }
            for spot in targets.iter().map(|&spot| self.spots.all[spot]) {
                if matches!(spot.content, Content::Plain | Content::Number(_))
                    && !is_tag(spot.stretch)
                    && !is_hidden(spot.stretch.host)
                    && !is_behind_generic(spot.stretch.host)
                    && !self.is_copied_text(spot.stretch.host)
                {
                    let inner = self.spots.all[record].stretch.host;
                    self.kin.add(Nest { outer: spot.stretch, inner, fit: Nesting::Loose });
                }
            }
        }
    }

    /// Whether it is the block of a call that takes a string and gives one, as `strdup` does. It comes to a cast
    /// only where callbacks of several kinds share their user data.
    fn is_copied_text(&self, host: HostId) -> bool {
        let Host::Block(CallSite { instance, call }) = self.spots.hosts[host] else { return false };
        let (body, types) = (&self.instances[instance].body, self.instances[instance].types(self.program));
        let is_string = |node: NodeId| types.get(body.nodes[node].ty).pointee().is_some_and(|it| it.id == TypeId::CHAR);
        let Call { arguments, result, .. } = &body.calls[call];
        result.is_some_and(is_string) && arguments.iter().any(|argument| is_string(argument.node))
    }

    fn accesses(&self) -> Accesses {
        let (mut accesses, mut by_set) = (Accesses::default(), FxHashMap::default());
        let mut targets = |known: &mut Interner<TargetsId, Vec<SpotId>>, pointer: Trace, member: Option<SpotId>| {
            *by_set.entry((pointer, member)).or_insert_with(|| {
                let mut targets: Vec<SpotId> = self.flow.targets(&pointer).iter().copied().chain(member).collect();
                targets.sort_unstable();
                known.intern(targets)
            })
        };
        for (id, pointers) in self.pointers.enumerated() {
            // What was made up for a call that is only assumed touches nothing.
            let is_called = self.instances[id].site().is_none_or(|site| self.linked.contains(&(site, id)));
            accesses.of_instance.push(pointers.accesses.iter().filter(|_| is_called).filter_map(|&(node, address)| {
                let aim = match address {
                    places::Address::Named(spot) => Aim::Named(spot),
                    places::Address::Unlisted(member, pointer) => {
                        let is_wide = self.flow.targets(&pointer).len() > MOST_TARGETS_UNLISTED;
                        let pointer = if is_wide { Trace::None } else { pointer };
                        Aim::Traced(targets(&mut accesses.targets, pointer, Some(member)))
                    }
                    places::Address::Behind(Trace::None) => return None,
                    places::Address::Behind(Trace::One(spot)) => Aim::Known(spot),
                    places::Address::Behind(pointer) => Aim::Traced(targets(&mut accesses.targets, pointer, None)),
                };
                Some((node, aim))
            }));
        }
        accesses
    }
}
