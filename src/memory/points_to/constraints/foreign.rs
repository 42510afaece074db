//! The structs that code without a body has. By type a struct's pointer leads to all of its kind and no longer to the
//! memory that it was made from, so what that code does to the memory must be told to the struct.
//!
//! ```c
//! struct window *window = open_window();   // unknown code's own memory, taken as a window
//! window->counter = &count;                // so it can reach `count` now
//! name = getpwuid(0)->pw_name;             // a library's memory, in which it leaves pointers to more of the same
//! ```

use rustc_hash::FxHashSet;

use crate::base::id_range;
use crate::ir::{GlobalId, Program, Ty, Type};
use crate::memory::points_to::rules::Rules;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{Carried, Move, ObjectId, ObjectKind};

#[derive(Default)]
pub(super) struct ForeignStructs {
    escaped: FxHashSet<ObjectId>,
    /// The memory in which a library leaves pointers, and the structs that have been given those.
    linked: FxHashSet<ObjectId>,
    filled: FxHashSet<(ObjectId, ObjectId)>,
    /// The functions with a model that are called, and the layout keys of the structs that their prototypes lead to.
    called: FxHashSet<GlobalId>,
    known_to_libraries: FxHashSet<u64>,
}

impl ForeignStructs {
    pub(super) fn note_linked(&mut self, memory: ObjectId) {
        self.linked.insert(memory);
    }

    pub(super) fn note_modelled(&mut self, program: &Program, function: GlobalId) {
        let prototype = self.called.insert(function).then(|| program.global_symbol(function)).flatten();
        let Some((_, ty)) = prototype else { return };
        let Type::Function { result, parameters, .. } = ty.kind() else { return };
        let mut waiting = Vec::from_iter(parameters.iter().chain([result]).map(|&part| ty.sibling(part)));
        while let Some(ty) = waiting.pop() {
            waiting.extend(ty.pointee().or_else(|| ty.element()));
            if let Some(members) = ty.members().filter(|_| self.known_to_libraries.insert(ty.layout_key())) {
                waiting.extend(members.iter().map(|member| ty.sibling(member.ty)));
            }
        }
    }

    /// Lets those escape that a value of type `ty` has pointers to. The value itself does not carry them.
    pub(super) fn hand_over(&mut self, rules: &mut Rules, ty: Ty, escaped: SetId) {
        let (mut waiting, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = waiting.pop() {
            let members = ty.members().unwrap_or_default().iter().map(|member| ty.sibling(member.ty).innermost());
            for member in members.filter(|member| seen.insert(member.id)) {
                match member.pointed_record() {
                    Some(record) => {
                        let object = rules.typed.instances_of(&mut rules.network, record);
                        self.escape(rules, object, escaped);
                    }
                    None => waiting.push(member),
                }
            }
        }
    }

    /// Follows what plain memory has been taken as so far, and says whether the sets have to settle again.
    pub(super) fn follow_views(&mut self, rules: &mut Rules, escaped: Option<SetId>) -> bool {
        let before = (self.filled.len(), self.escaped.len());
        self.fill_structs_of_libraries(rules);
        escaped.into_iter().for_each(|escaped| self.escape_with_memory(rules, escaped));
        (self.filled.len(), self.escaped.len()) != before
    }

    /// Only those that a library knows: where pointers are tangled, its memory seems to be any of the program's too.
    fn fill_structs_of_libraries(&mut self, rules: &mut Rules) {
        let (network, typed) = (&mut rules.network, &rules.typed);
        for (memory, covered) in typed.covers.so_far().filter(|(memory, _)| self.linked.contains(memory)) {
            for cells in covered {
                let record = network.space.object_of(cells.start);
                let is_known = typed.layout_key(record).is_some_and(|key| self.known_to_libraries.contains(&key));
                if is_known && self.filled.insert((memory, record)) {
                    let mut holders = Vec::from_iter(id_range(cells));
                    // Only models look into a stream, so its pointers stay out of the cells that other code carries.
                    let carried = Vec::from_iter(network.space.carrying(cells, Carried::Untyped));
                    if typed.is_stream(record) && carried.len() < holders.len() {
                        holders.retain(|cell| !carried.contains(cell));
                    }
                    let left = network.space.objects[memory].first_cell;
                    holders.into_iter().for_each(|cell| network.solver.include(left, cell));
                }
            }
        }
    }

    fn escape_with_memory(&mut self, rules: &mut Rules, escaped: SetId) {
        let (space, reached) = (&rules.network.space, rules.network.solver.locations(escaped).iter());
        let plain = reached.filter(|&location| !space.is_at_record(location));
        let plain: FxHashSet<ObjectId> = plain.map(|location| space.locations[location].object).collect();
        let covered = rules.typed.covers.so_far_by_any(|memory| plain.contains(&memory));
        let mut covered = Vec::from_iter(covered.map(|cells| space.object_of(cells.start)));
        covered.retain(|&object| space.objects[object].kind == ObjectKind::Typed);
        covered.into_iter().for_each(|object| self.escape(rules, object, escaped));
    }

    fn escape(&mut self, rules: &mut Rules, record: ObjectId, escaped: SetId) {
        if self.escaped.insert(record) {
            let start = rules.network.space.start(record);
            let anywhere = rules.network.space.moved(start, &[Move::Anywhere]);
            rules.network.solver.insert(escaped, anywhere);
        }
    }
}
