//! Which hosts the text puts in one another, and so where else a write is seen.
//!
//! A write to `x.len` is seen by `p->len` once `&x` is passed on, and the other way round. It is not seen by `y.len`:
//! a write is seen *inwards*, in the hosts that may lie in its own, and *outwards*, in those that its own may lie in,
//! but never by going in and out again. Out and in again it goes only to a struct that holds the one it came from.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::spots::{Host, HostId, OPEN_END, Spots, Stretch};
use crate::ir::{Bits, Ty};
use crate::syntax::Spelling;

#[derive(Default)]
pub(super) struct Kin {
    known: FxHashSet<Nest>,
    by_outer: FxHashMap<HostId, Vec<Nest>>,
    by_inner: FxHashMap<HostId, Vec<Nest>>,
    /// The structs that a cast takes each for, with the size of the smaller.
    puns: FxHashMap<HostId, Vec<(HostId, Bits)>>,
    /// By tag and first members: the layouts that one struct has in units with other macros, each with its size.
    versions: FxHashMap<u64, Vec<(HostId, Bits)>>,
    /// By first members: the structs that start with those.
    starting_alike: FxHashMap<Vec<PlacedName>, Vec<RecordLayout>>,
}

/// A member's name and offset.
type PlacedName = (Option<Spelling>, Bits);

struct RecordLayout {
    host: HostId,
    members: Vec<PlacedName>,
    size: Bits,
}

/// Unrelated structs often agree in fewer, as a point and a rectangle do.
const MEMBERS_COMPARED: usize = 3;

/// The host `inner` may be these bits of `outer`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Nest {
    pub(super) outer: Stretch,
    pub(super) inner: HostId,
    pub(super) fit: Nesting,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Nesting {
    /// It starts where they do.
    Exact,
    /// It is somewhere in plain memory.
    Loose,
}

/// How much a write takes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Breadth {
    /// One value, which in plain memory is a header or a counter. Or bytes behind a pointer with many targets, which
    /// are text. Neither is a struct's member.
    Scalar,
    /// Any number of bytes.
    Bytes,
}

impl Kin {
    pub(super) fn add(&mut self, nest: Nest) {
        if nest.outer.host != nest.inner && self.known.insert(nest) {
            self.by_outer.entry(nest.outer.host).or_default().push(nest);
            self.by_inner.entry(nest.inner).or_default().push(nest);
        }
    }

    /// A pointer to a struct is also one to the structs that it starts with.
    pub(super) fn add_heads(&mut self, spots: &mut Spots, record: Ty) {
        for (outer, inner) in heads(record).zip(heads(record).skip(1)) {
            let [host, inner_host] = [outer, inner].map(|ty| spots.hosts.intern(Host::Record(ty.layout_key())));
            let outer = Stretch { host, start: 0, end: inner.size(), member: None };
            self.add(Nest { outer, inner: inner_host, fit: Nesting::Exact });
        }
    }

    pub(super) fn add_puns(&mut self, spots: &mut Spots, puns: &[[Ty; 2]]) {
        let mut seen = FxHashSet::default();
        for &[from, to] in puns.iter().filter(|pair| seen.insert(pair.map(Ty::layout_key))) {
            [from, to].into_iter().for_each(|record| self.add_heads(spots, record));
            if !holds(from, to) && !holds(to, from) {
                let [first, second] = [from, to].map(|ty| spots.hosts.intern(Host::Record(ty.layout_key())));
                self.add_pun(first, second, from.size().min(to.size()));
            }
        }
    }

    /// Once for each layout.
    pub(super) fn add_layout(&mut self, host: HostId, record: Ty) {
        let layout = RecordLayout { host, members: record.member_offsets(), size: record.size() };
        self.add_version(&layout, record.tag());
        self.add_base(layout);
    }

    fn add_version(&mut self, new: &RecordLayout, tag: Option<&str>) {
        let start = &new.members[..new.members.len().min(MEMBERS_COMPARED)];
        if tag.is_some() || start.len() == MEMBERS_COMPARED {
            let versions = self.versions.entry(FxBuildHasher.hash_one((tag, start))).or_default();
            let others = versions.clone();
            versions.push((new.host, new.size));
            others.into_iter().for_each(|(other, size)| self.add_pun(new.host, other, size.min(new.size)));
        }
    }

    /// A struct whose members are all the first ones of longer structs is their base, by which any of them is handled.
    fn add_base(&mut self, new: RecordLayout) {
        let Some(start) = new.members.get(..MEMBERS_COMPARED) else { return };
        let alike = self.starting_alike.entry(start.to_vec()).or_default();
        let extends = |long: &RecordLayout, short: &RecordLayout| {
            long.members.len() > short.members.len() && long.members.starts_with(&short.members)
        };
        let related = alike.iter().filter(|other| extends(other, &new) || extends(&new, other));
        let puns: Vec<_> = related.map(|other| (new.host, other.host, other.size.min(new.size))).collect();
        alike.push(new);
        puns.into_iter().for_each(|(first, second, size)| self.add_pun(first, second, size));
    }

    fn add_pun(&mut self, first: HostId, second: HostId, size: Bits) {
        self.puns.entry(first).or_default().push((second, size));
        self.puns.entry(second).or_default().push((first, size));
    }

    /// All the stretches at which a write to `written` is seen, itself among them.
    pub(super) fn sharing(&self, written: Stretch, breadth: Breadth) -> Vec<Stretch> {
        let mut found = self.inwards(written, breadth);
        let punned: Vec<Stretch> = found.iter().flat_map(|&stretch| self.punned(stretch)).collect();
        let mut waiting: Vec<Stretch> = self.punned(written).chain([written]).collect();
        found.extend(punned);
        while let Some(stretch) = waiting.pop() {
            let is_in_record = |nest: &&Nest| nest.fit == Nesting::Exact || stretch.end != OPEN_END;
            for nest in self.by_inner.get(&stretch.host).into_iter().flatten().filter(is_in_record) {
                let Stretch { host, start, end, .. } = nest.outer;
                match nest.fit {
                    Nesting::Loose => found.push(nest.outer),
                    Nesting::Exact if start + stretch.start < end => {
                        let outer = Stretch {
                            host,
                            start: start + stretch.start,
                            end: end.min(start + stretch.end),
                            ..stretch
                        };
                        found.push(outer);
                        found.extend(self.in_holders(outer, nest.outer));
                        waiting.push(outer);
                    }
                    Nesting::Exact => {}
                }
            }
        }
        found
    }

    fn inwards(&self, written: Stretch, breadth: Breadth) -> Vec<Stretch> {
        let (mut found, mut seen, mut next) = (vec![written], FxHashSet::default(), 0);
        while let Some(&stretch) = found.get(next) {
            next += 1;
            for &Nest { outer, inner: host, fit } in self.by_outer.get(&stretch.host).into_iter().flatten() {
                let inner = match fit {
                    _ if !stretch.overlaps(outer.start, outer.end) => continue,
                    Nesting::Exact => {
                        let (start, end) = (stretch.start.max(outer.start), stretch.end.min(outer.end));
                        Stretch { host, start: start - outer.start, end: end - outer.start, ..stretch }
                    }
                    Nesting::Loose if breadth == Breadth::Bytes => {
                        Stretch { host, start: 0, end: OPEN_END, member: None }
                    }
                    Nesting::Loose => continue,
                };
                found.extend(seen.insert(inner).then_some(inner));
            }
        }
        found
    }

    /// `written` as it is seen by the structs that lie in its host, and that `part` is only some of.
    fn in_holders(&self, written: Stretch, part: Stretch) -> impl Iterator<Item = Stretch> {
        let holds_part = move |nest: &&Nest| {
            let Stretch { start, end, .. } = nest.outer;
            nest.fit == Nesting::Exact && start <= part.start && part.end <= end && end - start > part.end - part.start
        };
        self.by_outer.get(&written.host).into_iter().flatten().filter(holds_part).map(move |nest| Stretch {
            host: nest.inner,
            start: written.start - nest.outer.start,
            end: written.end - nest.outer.start,
            ..written
        })
    }

    fn punned(&self, stretch: Stretch) -> impl Iterator<Item = Stretch> {
        let others = self.puns.get(&stretch.host).into_iter().flatten().filter(move |&&(_, size)| stretch.start < size);
        others.map(move |&(host, size)| Stretch {
            host,
            start: stretch.start,
            end: stretch.end.min(size),
            member: None,
        })
    }
}

/// A cast between a struct and one that it holds, such as a list's link, is a step from one to the other.
fn holds(outer: Ty, inner: Ty) -> bool {
    let members = outer.members().unwrap_or_default().iter().map(|member| outer.sibling(member.ty));
    heads(outer).chain(members).any(|part| part.members().is_some() && part.layout_key() == inner.layout_key())
}

/// A struct, its first member if that is one too, and so on.
fn heads(record: Ty) -> impl Iterator<Item = Ty> {
    std::iter::successors(Some(record), |outer| {
        Some(outer.sibling(outer.members()?.first()?.ty)).filter(|first| first.members().is_some())
    })
}
