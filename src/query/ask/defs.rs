//! All the writes to a variable or a member (Livadas and Croll, "Program Slicing", section 7).

use crate::base::{Id, IdVec};
use crate::ir::{Base, Op, Referent};
use crate::memory::{Access, RegionId, RegionSetId};
use crate::query::engine::found::Found;
use crate::query::engine::world::Point;
use crate::query::engine::worlds::Code;
use crate::query::present::marks::Aids;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::passed_as;
use crate::query::{Analysis, Answer, Options};

impl Analysis {
    pub(crate) fn defs(&self, selection: Selection, options: &Options) -> Answer {
        let selections = [selection];
        let world = match self.is_written_by_dead_code(&selections[0]) {
            true => self.world(Code::All, options.basis),
            false => self.world_for(&selections, options.basis),
        };
        let (memory, barred) = (&world.memory, self.not_run(world, options));
        let (mut is_wanted, mut locals) =
            (IdVec::<RegionId, bool>::filled(false, memory.regions.all.len()), Vec::new());
        for point in world.points(&self.with_all_uses(&selections[0])) {
            let body = world.body(point.instance);
            let node = match (
                body.nodes[point.node].op,
                body.place_of(point.node).map(|place| (place.base, place.steps.is_empty())),
            ) {
                (Op::Read(_) | Op::Write(_), _) => Some(point.node),
                // An argument stands for its whole object, which is too much for a member.
                (Op::Address(_), Some((Base::Local(_) | Base::Symbol(_), _))) if !has_member(body, point) => {
                    passed_as(body, point.node).map(|(_, argument)| argument)
                }
                _ => None,
            };
            match node.map(|node| memory.regions.access(point.instance, node)) {
                Some(Access::Private { local, .. }) => locals.push((point.instance, local)),
                Some(Access::Shared { regions, .. }) => {
                    memory.regions.sets[regions].iter().for_each(|&region| is_wanted[region] = true)
                }
                _ => {}
            }
        }
        let overlaps: IdVec<RegionSetId, bool> =
            memory.regions.sets.enumerated().map(|(_, set)| set.iter().any(|&region| is_wanted[region])).collect();
        let mut found = Found::new(world);
        for (instance, own) in memory.instances.enumerated() {
            for (node, _) in own.body.nodes.enumerated().filter(|(_, node)| matches!(node.op, Op::Write(_))) {
                let is_definition = match memory.regions.access(instance, node) {
                    Access::Private { local, .. } => locals.contains(&(instance, local)),
                    Access::Shared { regions, .. } => overlaps[regions],
                    Access::None => false,
                };
                if is_definition && !barred.contains(world.graph.vertex(instance, node).index()) {
                    world.show_expression(&mut found, Point { instance, node }, 1);
                }
            }
        }
        self.answer(&found, self.marks(&found, Aids::Hidden), &selections, "nothing writes it")
    }

    /// A variable stands for all of itself, and so does a member of which only the address is taken.
    fn with_all_uses(&self, selection: &Selection) -> Selection {
        let mut whole = selection.clone();
        let mentions = selection.tokens.iter().flat_map(|&token| self.mentions_in(token));
        let mut names = Vec::new();
        for (function, mention) in mentions.filter(|_| !selection.has_whole_calls) {
            let is_address = matches!(self.program.functions[function].body.nodes[mention.node].op, Op::Address(_));
            let named = self
                .named(function, mention.referent)
                .filter(|_| is_address || !matches!(mention.referent, Referent::Member(_)));
            names.extend(named.filter(|named| !names.contains(named)));
        }
        whole.nodes.extend(names.into_iter().flat_map(|named| self.select_uses(named).nodes));
        whole
    }

    /// Whether a function that nothing calls writes it by name, or takes its address.
    fn is_written_by_dead_code(&self, selection: &Selection) -> bool {
        let mentions = selection.tokens.iter().flat_map(|&token| self.mentions_in(token));
        let mut names = mentions.filter_map(|(function, mention)| self.named(function, mention.referent));
        names.any(|named| {
            self.mentions_of(named).any(|(function, mention)| {
                let op = self.program.functions[function].body.nodes[mention.node].op;
                !self.live().has(function) && matches!(op, Op::Write(_) | Op::Address(_))
            })
        })
    }
}

fn has_member(body: &crate::ir::Function, point: Point) -> bool {
    body.mentions.iter().any(|mention| mention.node == point.node && matches!(mention.referent, Referent::Member(_)))
}
