//! Whether an edit has left alone all that pointers are followed through, by type.

use super::{Prepass, WebId, private_local};
use crate::base::{Id, IdVec, Interner, define_id};
use crate::ir::*;

define_id!(HolderId);

/// Budgets rest on sizes that are rounded to so many nodes, or to this share of the program if that is more.
const SIZE_STEP: usize = 1 << 10;
const SIZE_STEPS: usize = 16;

/// All that is read of a bone. Nodes and locals are numbered as they come among the bones.
#[derive(PartialEq)]
struct Bone {
    /// Without its place.
    op: Op,
    ty: TypeId,
    is_needed: bool,
    operands: Vec<Joint>,
    /// Its base is told by `holder` or `pointer`, where it is one of those.
    place: Option<Place>,
    /// `None` too for a local that leads to any struct of its type.
    holder: Option<(HolderId, HolderTraits)>,
    pointer: Option<Joint>,
}

#[derive(Clone, Copy, PartialEq)]
enum Joint {
    Bone(NodeId),
    /// It leads to any struct of its type.
    OfType(TypeId),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Holder {
    Web(WebId),
    Local(LocalId),
}

#[derive(PartialEq)]
struct HolderTraits {
    ty: TypeId,
    is_addressed: bool,
    is_constant: bool,
    is_written_once: bool,
}

/// In nodes.
pub(in crate::memory) fn rough_size(program: &Program) -> usize {
    let size: usize = program.functions.iter().map(|function| function.body.nodes.len()).sum();
    let step = SIZE_STEP.max(size.next_power_of_two() / 2 / SIZE_STEPS);
    size / step * step + step / 2
}

/// In nodes.
pub(in crate::memory) fn rough_size_of(function: &Function) -> usize {
    function.nodes.len().next_power_of_two() * 3 / 4
}

impl Prepass {
    /// `edited` are the functions whose code is not that of `earlier`. In all else the programs are the same.
    pub(in crate::memory) fn has_same_skeletons(
        &self,
        program: &Program,
        (earlier_program, earlier): (&Program, &Self),
        edited: &[FunctionId],
    ) -> bool {
        let is_same = |&id: &FunctionId| {
            let bones = self.bones(program, id);
            self.facts[id].returned_calls == earlier.facts[id].returned_calls
                && bones.is_some()
                && bones == earlier.bones(earlier_program, id)
        };
        self.landmarks.are_same(&earlier.landmarks, program) && edited.iter().all(is_same)
    }

    /// Whether all other functions are constrained as they were, as far as that does not rest on the `edited` ones' nodes.
    pub(in crate::memory) fn tells_others_the_same(
        &self,
        program: &Program,
        (earlier_program, earlier): (&Program, &Self),
        edited: &[FunctionId],
    ) -> bool {
        (&self.allocators, &self.byte_copiers, &self.puns)
            == (&earlier.allocators, &earlier.byte_copiers, &earlier.puns)
            && rough_size(program) == rough_size(earlier_program)
            && edited.iter().all(|&id| self.facts[id].tells_callers_the_same(&earlier.facts[id]))
    }

    fn bones(&self, program: &Program, id: FunctionId) -> Option<Vec<Bone>> {
        let (skeleton, facts, function) = (self.skeletons[id].as_ref()?, &self.facts[id], &program.functions[id]);
        let (body, types) = (&function.body, &program.units[function.unit].types);
        let mut numbers = IdVec::filled(None, body.nodes.len());
        skeleton.bones().enumerate().for_each(|(number, node)| numbers[node] = Some(NodeId::new(number)));
        let operand = |node: NodeId| {
            let ty = body.nodes[node].ty;
            numbers[node].map(Joint::Bone).or_else(|| types.get(ty).pointed_record().map(|_| Joint::OfType(ty)))
        };
        let mut holders = Interner::default();
        let mut holder = |node: NodeId, place: PlaceId| {
            let Base::Local(local) = body.places[place].base else { return None };
            let web = private_local(body, types, place).map(|local| facts.webs.web(node, local));
            let Local { ty, is_addressed, is_constant, .. } = body.locals[local];
            if web.is_some_and(|web| !skeleton.is_named[web]) && types.get(ty).pointed_record().is_some() {
                return None;
            }
            let is_written_once = !types.get(ty).is_integer() && web.is_some_and(|web| facts.webs.writes[web] == 1);
            let id = holders.intern(web.map_or(Holder::Local(local), Holder::Web));
            Some((id, HolderTraits { ty, is_addressed, is_constant, is_written_once }))
        };
        let bone = |node: NodeId| {
            let (Node { op, ty, .. }, place) = (body.nodes[node], body.place_of(node));
            let call = if let Op::Call(call) = op { Some(&body.calls[call]) } else { None };
            let pointer = match (place.map(|place| place.base), call.map(|call| &call.callee)) {
                (Some(Base::Pointer(pointer)), _) | (_, Some(&Callee::Pointer(pointer))) => operand(pointer),
                _ => None,
            };
            let arguments = call.iter().flat_map(|call| &call.arguments).map(|argument| argument.node);
            Bone {
                op: without_place(op),
                ty,
                is_needed: facts.is_needed[node],
                operands: body.values(node).chain(arguments).filter_map(operand).collect(),
                place: place.map(without_numbers),
                holder: op.place().and_then(|place| holder(node, place)),
                pointer,
            }
        };
        Some(skeleton.bones().map(bone).collect())
    }
}

fn without_place(op: Op) -> Op {
    match op {
        Op::Read(_) => Op::Read(PlaceId::default()),
        Op::Write(_) => Op::Write(PlaceId::default()),
        Op::Address(_) => Op::Address(PlaceId::default()),
        _ => op,
    }
}

fn without_numbers(place: &Place) -> Place {
    let base = match place.base {
        Base::Local(_) => Base::Local(LocalId::default()),
        Base::Pointer(_) => Base::Pointer(NodeId::default()),
        base => base,
    };
    Place { base, ..place.clone() }
}
