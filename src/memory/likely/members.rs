//! Which member a place ends in, and where that lies in its host.

use rustc_hash::FxHashMap;

use super::spots::{Content, Home, MemberName, OPEN_END, Spot, Stretch};
use crate::ir::{BYTE, Bits, Extent, MemberSpelling, PathStep, Ty, TypeId, UnitId};

/// Remembers the members that were looked up, since a struct may have hundreds.
#[derive(Default)]
pub(super) struct Members {
    found: FxHashMap<(Option<UnitId>, TypeId, Bits, TypeId), Option<Named>>,
}

#[derive(Clone, Copy)]
struct Named {
    home: Home,
    name: Option<MemberName>,
}

impl Members {
    /// The spot of type `ty` that `steps` lead to from the start of `outer`.
    pub(super) fn within(
        &mut self,
        outer: Spot,
        steps: &[PathStep],
        extent: Extent,
        ty: Ty,
        unit: Option<UnitId>,
    ) -> Spot {
        let (mut start, mut array, mut last_member) = (outer.stretch.start, None, None);
        for &step in steps {
            match step {
                PathStep::Member { record, offset } => {
                    (start, array, last_member) = (start + offset, None, Some((record, offset)))
                }
                PathStep::Element { array: size, .. } => array = array.or(Some(size)),
                PathStep::Index { .. } | PathStep::Reinterpret => {}
            }
        }
        let content = Content::of(ty);
        let size = match (array, extent) {
            (Some(size), _) if !matches!(content, Content::Record(_)) => size,
            (_, Extent::Exactly(size) | Extent::AtMost(size)) => size,
            (_, Extent::Rest) => 0,
        };
        let named = last_member.and_then(|(record, offset)| {
            let find = || innermost(ty.sibling(record), offset, ty);
            *self.found.entry((unit, record, offset, ty.id)).or_insert_with(find)
        });
        let end = if size == 0 { OPEN_END } else { start + size };
        let stretch = Stretch { host: outer.stretch.host, start, end, member: named.and_then(|named| named.name) };
        Spot { stretch, content, home: named.map_or(outer.home, |named| named.home) }
    }
}

/// The member of type `ty` at `offset`, however deep it is nested.
fn innermost(record: Ty, offset: Bits, ty: Ty) -> Option<Named> {
    let is_union = record.record()?.is_union;
    record.members()?.iter().filter(|member| member.offset <= offset).find_map(|member| {
        let own = record.sibling(member.ty);
        if member.offset != offset || own.innermost().id != ty.innermost().id {
            return (offset - member.offset < own.size()).then(|| innermost(own, offset - member.offset, ty))?;
        }
        // A union's `void *` is commonly written in the place of its other pointers.
        let is_generic = is_union && ty.pointee().is_some_and(|pointee| pointee.size() == BYTE);
        let name =
            MemberName::Listed(member.name.filter(|_| !is_generic).map(|name| MemberSpelling::named(name.text())));
        let is_scalar = ty.innermost().record().is_none() && !is_generic;
        Some(Named {
            home: Home::Member { record: record.layout_key(), member: name },
            name: is_scalar.then_some(name),
        })
    })
}
