//! Memory that no function makes for itself: global variables, what escapes to code without a body, what libraries keep, and
//! what an outside [`caller`] passes in.

mod caller;

use rustc_hash::FxHashMap;

use self::caller::Belongings;
use super::foreign::ForeignStructs;
use crate::base::id_range;
use crate::ir::{Entity, Extent, GlobalId, POINTER, Ty};
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::rules::{Cargo, Rules};
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::{Carried, LocationId, Move, ObjectId, ObjectKind};
use crate::memory::points_to::space::shape::ENDLESS;
use crate::memory::points_to::{Givens, InstancePointers};
use crate::memory::{Granularity, Roots};

/// The state that only output goes to. Nothing depends on earlier output.
const OUTPUTS: [&str; 3] = ["stdout", "stderr", "syslog"];

pub(super) struct Outside<'p> {
    input: Givens<'p>,
    /// An outside caller calls functions besides `main`.
    pub(super) is_open: bool,
    pub(super) foreign: ForeignStructs,
    entities: FxHashMap<Entity, ObjectId>,
    literal: Option<LocationId>,
    absolute: Option<LocationId>,
    opaque_function: Option<LocationId>,
    escaped: Option<SetId>,
    /// The memory that code without a body has of its own.
    unknown_memory: Option<LocationId>,
    have_globals_escaped: bool,
    library_state: Vec<LibraryVariable>,
    caller: Belongings,
}

/// One that a library defines, or that a model has for its hidden state.
struct LibraryVariable {
    global: GlobalId,
    object: ObjectId,
    /// What it points to, if it is a pointer.
    behind: Option<LocationId>,
}

impl<'p> Outside<'p> {
    pub(super) fn new(input: Givens<'p>, roots: &Roots) -> Self {
        let is_open = !roots.exported.is_empty() || !roots.leftovers.is_empty();
        let (entities, literal, absolute, opaque_function, escaped, unknown_memory) = Default::default();
        let (foreign, have_globals_escaped, library_state, caller) = Default::default();
        Self {
            input,
            is_open,
            foreign,
            entities,
            literal,
            absolute,
            opaque_function,
            escaped,
            unknown_memory,
            have_globals_escaped,
            library_state,
            caller,
        }
    }

    /// The object of a variable or a function that has been met.
    pub(super) fn known(&self, entity: Entity) -> Option<ObjectId> {
        self.entities.get(&entity).copied()
    }

    /// The object of a variable of static storage or of a function.
    pub(super) fn entity(&mut self, rules: &mut Rules<'p>, entity: Entity) -> ObjectId {
        if let Some(&object) = self.entities.get(&entity) {
            return object;
        }
        let (kind, shape) = match entity {
            Entity::Function(function) => (ObjectKind::Function(function), rules.network.space.shapes.blob(ENDLESS)),
            Entity::Global(global) => match self.input.program.global_symbol(global) {
                Some((_, ty)) if ty.is_function() => {
                    (ObjectKind::LibraryFunction(global), rules.network.space.shapes.blob(ENDLESS))
                }
                Some((symbol, ty)) if symbol.is_constant => {
                    (ObjectKind::Constant(global), rules.network.space.shapes.declared(ty))
                }
                Some((_, ty)) => (ObjectKind::Global(global), rules.network.space.shapes.declared(ty)),
                None => (ObjectKind::Global(global), rules.network.space.shapes.blob(POINTER)),
            },
        };
        let object = rules.network.new_object(kind, shape);
        self.entities.insert(entity, object);
        if let ObjectKind::Global(global) | ObjectKind::Constant(global) = kind {
            self.fill_if_undefined(rules, global, object);
        }
        object
    }

    pub(super) fn literal(&mut self, rules: &mut Rules<'p>) -> LocationId {
        self.single(rules, |outside| &mut outside.literal, ObjectKind::Literal)
    }

    /// What lies behind addresses that are given as numbers, or that nothing explains.
    pub(super) fn absolute(&mut self, rules: &mut Rules<'p>) -> LocationId {
        self.single(rules, |outside| &mut outside.absolute, ObjectKind::Hidden)
    }

    /// Points anywhere into each object that code without a body can reach.
    pub(super) fn escaped(&mut self, rules: &mut Rules<'p>) -> SetId {
        if let Some(set) = self.escaped {
            return set;
        }
        let set = rules.network.solver.new_sets(1);
        self.escaped = Some(set);
        let (state, code) = (rules.network.new_blob(ObjectKind::Hidden), self.opaque_function(rules));
        self.unknown_memory = Some(state);
        [state, code].into_iter().for_each(|location| rules.network.solver.insert(set, location));
        rules.store(Pointer::One(state), Extent::Rest, Pointer::Many(set));
        let held = rules.load(Pointer::Many(set), Cargo { extent: Extent::Rest, carried: Carried::All });
        let reached = rules.moved(held, &[Move::Anywhere]);
        rules.network.flow(reached, set);
        for name in ["errno", "file.contents"] {
            self.input
                .program
                .global_named(name)
                .into_iter()
                .for_each(|global| self.escape_unless_pointer(rules, global));
        }
        set
    }

    /// Says whether the sets have to settle again.
    pub(super) fn follow_views(&mut self, rules: &mut Rules<'p>) -> bool {
        rules.network.granularity == Granularity::ByType && self.foreign.follow_views(rules, self.escaped)
    }

    /// Code that belongs to the program can name its external variables.
    pub(super) fn let_globals_escape(&mut self, rules: &mut Rules<'p>) {
        if !std::mem::replace(&mut self.have_globals_escaped, true) {
            self.exported_variables().into_iter().for_each(|(global, _)| self.escape(rules, global));
        }
    }

    /// Once all is solved: code that belongs to the program can also call the libraries, and so read and change their state.
    pub(super) fn let_unknown_code_use_libraries(&self, rules: &mut Rules<'p>) {
        let Some(unknown) = self.unknown_memory.filter(|_| self.have_globals_escaped) else { return };
        for &LibraryVariable { global, object, behind } in &self.library_state {
            let owner = self.input.program.globals[global].name.split('.').next().unwrap_or_default();
            if !rules.network.space.objects[object].is_constant && !OUTPUTS.contains(&owner) {
                rules.typed.cover(&rules.network, unknown, rules.network.space.all_cells(object));
                behind
                    .into_iter()
                    .for_each(|it| rules.typed.cover(&rules.network, unknown, rules.network.cells_of(it)));
            }
        }
    }

    /// Gives a variable that no unit defines something to point to.
    pub(super) fn fill_if_undefined(&mut self, rules: &mut Rules<'p>, global: GlobalId, object: ObjectId) {
        match self.input.program.global_symbol(global) {
            Some((symbol, _)) if symbol.is_defined => {}
            Some((symbol, _)) if !symbol.is_system && !self.input.models.has_state(&symbol.name) => {
                self.escape(rules, global);
                let escaped = self.escaped(rules);
                id_range(&rules.network.space.all_cells(object))
                    .for_each(|cell| rules.network.solver.include(escaped, cell));
            }
            Some((_, ty)) if ty.is_integer() => {
                self.library_state.push(LibraryVariable { global, object, behind: None })
            }
            None if !self.input.models.holds_pointer(&self.input.program.globals[global].name) => {
                self.library_state.push(LibraryVariable { global, object, behind: None })
            }
            _ => {
                let behind = self.self_pointing(rules);
                self.library_state.push(LibraryVariable { global, object, behind: Some(behind) });
                id_range(&rules.network.space.all_cells(object))
                    .for_each(|cell| rules.network.solver.insert(cell, behind));
            }
        }
    }

    pub(super) fn pass_command_line(&mut self, rules: &mut Rules<'p>, main: &InstancePointers) {
        for &parameter in main.parameters.iter().skip(1) {
            let (list, words) =
                (rules.network.new_blob(ObjectKind::Hidden), rules.network.new_blob(ObjectKind::Hidden));
            rules.store(Pointer::One(list), Extent::Rest, Pointer::One(words));
            if let Pointer::Many(set) = parameter {
                rules.network.solver.insert(set, list);
            }
        }
    }

    fn escape(&mut self, rules: &mut Rules<'p>, global: GlobalId) {
        let (escaped, object) = (self.escaped(rules), self.entity(rules, Entity::Global(global)));
        if let (Granularity::ByType, Some((_, ty))) =
            (rules.network.granularity, self.input.program.global_symbol(global))
        {
            rules.typed.merge_with_its_type(&mut rules.network, object, ty);
        }
        let start = rules.network.space.start(object);
        let anywhere = rules.network.space.moved(start, &[Move::Anywhere]);
        rules.network.solver.insert(escaped, anywhere);
    }

    /// Lets unknown code read and write a library's state, which holds no pointers for it to find or leave.
    fn escape_unless_pointer(&mut self, rules: &mut Rules<'p>, global: GlobalId) {
        let (state, object) = (rules.network.new_blob(ObjectKind::Hidden), self.entity(rules, Entity::Global(global)));
        rules.typed.cover(&rules.network, state, rules.network.space.all_cells(object));
        let escaped = self.escaped(rules);
        rules.network.solver.insert(escaped, state);
    }

    fn exported_variables(&self) -> Vec<(GlobalId, Ty<'p>)> {
        let program = self.input.program;
        let variables = program.globals.ids().filter_map(|global| {
            let (symbol, ty) = program.global_symbol(global)?;
            (symbol.is_defined && !symbol.is_internal && !ty.is_function()).then_some((global, ty))
        });
        variables.collect()
    }

    fn opaque_function(&mut self, rules: &mut Rules<'p>) -> LocationId {
        self.single(rules, |outside| &mut outside.opaque_function, ObjectKind::OpaqueFunction)
    }

    fn self_pointing(&mut self, rules: &mut Rules<'p>) -> LocationId {
        let location = rules.network.new_blob(ObjectKind::Hidden);
        rules.network.solver.insert(rules.network.cells_of(location).start, location);
        self.foreign.note_linked(rules.network.space.locations[location].object);
        location
    }

    fn single(
        &mut self,
        rules: &mut Rules<'p>,
        slot: for<'o> fn(&'o mut Self) -> &'o mut Option<LocationId>,
        kind: ObjectKind,
    ) -> LocationId {
        let location = slot(self).unwrap_or_else(|| rules.network.new_blob(kind));
        *slot(self) = Some(location);
        location
    }
}
