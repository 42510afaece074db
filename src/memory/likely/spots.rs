//! Hosts, and the spots in them that accesses name and pointers are traced to.

use rustc_hash::FxHashMap;

use crate::base::{Interner, define_id};
use crate::ir::{BYTE, Bits, Entity, GlobalId, LocalId, MemberSpelling, Ty, Type};
use crate::memory::{CallSite, InstanceId};

define_id!(HostId);
define_id!(SpotId);

/// The end of something whose size is not known.
pub(super) const OPEN_END: Bits = 1 << 56;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Host {
    Local(InstanceId, LocalId),
    Global(GlobalId),
    /// Any struct with this layout key that a pointer leads to.
    Record(u64),
    /// This member of any struct whose header is missing.
    Unlisted(MemberSpelling),
    /// What one call allocates.
    Block(CallSite),
    /// Whatever the pointers kept there point to, so that their users meet even if nothing shows where they came from.
    Behind(Home),
    /// The bytes that follow a struct with this layout key.
    Tail(u64),
    /// What is passed to this parameter of a function that only outside code calls.
    Outside(InstanceId, usize),
    /// The machine's addresses, where the program gives them as numbers.
    Device,
    /// What lies at an address that is not known, or that no memory has.
    Unnumbered,
    Code(Entity),
}

/// Where pointers are kept. One member of all the structs of a type is one home.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Home {
    Member { record: u64, member: MemberName },
    Host(HostId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum MemberName {
    /// `None` for one that has no name, or stands for any of its union's.
    Listed(Option<MemberSpelling>),
    /// Its struct's header is missing, or a conditional leaves it out. So its name says where it is, and no offset does.
    Unlisted(MemberSpelling),
}

/// Some bits of a host. The first element of an array of structs stands for all of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stretch {
    pub(super) host: HostId,
    pub(super) start: Bits,
    pub(super) end: Bits,
    /// Tells the scalar members of a union apart. `None` overlaps any of them.
    pub(super) member: Option<MemberName>,
}

/// A stretch with what is known to lie there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Spot {
    pub(super) stretch: Stretch,
    pub(super) content: Content,
    pub(super) home: Home,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Content {
    /// Bytes, or what has no known type.
    Plain,
    Number(Bits),
    Pointer,
    /// With its layout key.
    Record(u64),
    Code,
}

#[derive(Default)]
pub(super) struct Spots {
    pub(super) hosts: Interner<HostId, Host>,
    pub(super) all: Interner<SpotId, Spot>,
    /// By layout key.
    sizes: FxHashMap<u64, Bits>,
}

impl Spots {
    /// All of a host whose size is not known.
    pub(super) fn all_of(&mut self, host: Host, content: Content) -> SpotId {
        let host = self.hosts.intern(host);
        let stretch = Stretch { host, start: 0, end: OPEN_END, member: None };
        self.all.intern(Spot { stretch, content, home: Home::Host(host) })
    }

    /// What lies at these bits of the machine's addresses.
    pub(super) fn on_device(&mut self, start: Bits, size: Bits, content: Content) -> SpotId {
        let host = self.hosts.intern(Host::Device);
        let stretch = Stretch { host, start, end: start + size, member: None };
        self.all.intern(Spot { stretch, content, home: Home::Host(host) })
    }

    /// Any struct of this type.
    pub(super) fn any(&mut self, record: Ty) -> SpotId {
        self.all_of(Host::Record(record.layout_key()), Content::Record(record.layout_key()))
    }

    /// That of the struct with this layout key.
    pub(super) fn size_of(&self, key: u64) -> Option<Bits> {
        self.sizes.get(&key).copied()
    }

    pub(super) fn note_size(&mut self, record: Ty) {
        self.sizes.insert(record.layout_key(), record.size());
    }

    pub(super) fn is_mark(&self, spot: SpotId) -> bool {
        self.host_of(spot) == Host::Unnumbered
    }

    pub(super) fn host_of(&self, spot: SpotId) -> Host {
        self.hosts[self.all[spot].stretch.host]
    }
}

impl Host {
    pub(super) fn is_variable(self) -> bool {
        matches!(self, Self::Local(..) | Self::Global(_))
    }
}

impl MemberName {
    pub(super) fn is_spelled_like(self, other: Self) -> bool {
        let spelling = |name| match name {
            Self::Listed(spelling) => spelling,
            Self::Unlisted(spelling) => Some(spelling),
        };
        spelling(self) == spelling(other)
    }
}

impl Stretch {
    pub(super) fn is_unlisted(self) -> bool {
        matches!(self.member, Some(MemberName::Unlisted(_)))
    }

    pub(super) fn overlaps(self, start: Bits, end: Bits) -> bool {
        self.start < end && start < self.end
    }
}

impl Content {
    /// That of a value of this type, or of an array's elements.
    pub(super) fn of(ty: Ty) -> Self {
        let ty = ty.innermost();
        match ty.kind() {
            Type::Integer { .. } | Type::Float { .. } if ty.size() > BYTE => Self::Number(ty.size()),
            Type::Pointer(_) => Self::Pointer,
            Type::Record(_) if ty.members().is_some() => Self::Record(ty.layout_key()),
            Type::Function { .. } => Self::Code,
            _ => Self::Plain,
        }
    }

    /// Whether a pointer to `self` is likely to lead to `there`.
    pub(super) fn may_lead_to(self, there: Self) -> bool {
        self == there || self == Self::Plain || there == Self::Plain && self != Self::Code
    }
}
