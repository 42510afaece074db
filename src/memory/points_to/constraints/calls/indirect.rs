//! Links the calls through pointers. Many calls times many callees would be too many links, so past a budget a call
//! hands its further callees to unknown code, which calls each of them in one place.

use rustc_hash::FxHashMap;

use super::Linker;
use crate::ir::Entity;
use crate::memory::points_to::Givens;
use crate::memory::points_to::by_type::fit::IndirectCall;
use crate::memory::points_to::space::location::{LocationId, ObjectKind};
use crate::memory::{Budgets, CallSite, Origin};

/// Calls in the program may have this many links, and one more for each few of its nodes.
const LINKS_FOR_ANY_PROGRAM: usize = 50_000;
const NODES_PER_LINK: usize = 8;
/// Those in libraries' models have this share of that. Any call of a library may run any of its callbacks.
const SHARE_OF_MODELS: usize = 20;
/// From then on, a call gets this many more.
const LATE_LINKS: usize = 8;

/// How many links may still be made.
pub(super) struct LinkBudget {
    of_program: usize,
    of_models: usize,
    of_each_call: usize,
    late: FxHashMap<CallSite, usize>,
}

impl LinkBudget {
    /// `size` is the program's, in nodes.
    pub(super) fn new(budgets: Budgets, size: usize) -> Self {
        let (links, of_each_call) = match budgets {
            Budgets::Usual => (LINKS_FOR_ANY_PROGRAM + size / NODES_PER_LINK, LATE_LINKS),
            Budgets::Spent => (0, 1),
        };
        Self { of_program: links, of_models: links / SHARE_OF_MODELS, of_each_call, late: FxHashMap::default() }
    }

    /// Says whether there was one left.
    fn spend(&mut self, site: CallSite, is_in_model: bool) -> bool {
        let left = match if is_in_model { &mut self.of_models } else { &mut self.of_program } {
            0 => self.late.entry(site).or_insert(self.of_each_call),
            shared => shared,
        };
        std::mem::replace(left, left.saturating_sub(1)) > 0
    }
}

impl Linker<'_> {
    pub(in super::super) fn call_locations(&mut self, site: CallSite, targets: impl Iterator<Item = LocationId>) {
        let (Givens { program, prepass, casts, .. }, caller) = (self.input, &self.instances[site.instance]);
        let call = IndirectCall::of(&caller.body, caller.types(program), site.call);
        let (is_unknown_code, trusts_types) = (caller.origin == Origin::Callbacks, self.rules.network.trusts_types);
        let may_run = |function| match trusts_types {
            true => casts.may_call(&call, function),
            false => call.passes(prepass.facts[function].parameters_used),
        };
        let mut surplus = Vec::new();
        for target in targets {
            let callee = match self.rules.network.space.kind(target) {
                ObjectKind::Function(function) if may_run(function) => Entity::Function(function),
                ObjectKind::LibraryFunction(global) if call.may_run_library(program, global) => Entity::Global(global),
                ObjectKind::OpaqueFunction if !is_unknown_code => {
                    let why = "a pointer may lead to code outside the program";
                    self.call_opaque(site, "a function pointer", why.to_owned(), true);
                    continue;
                }
                _ => continue,
            };
            if !self.ledger.linked.contains(&(site, callee)) {
                if is_unknown_code || self.may_link(site, callee) {
                    self.ledger.linked.insert((site, callee));
                    self.call_anew(site, callee);
                } else {
                    surplus.push(target);
                }
            }
        }
        if !surplus.is_empty() {
            let escaped = self.outside.escaped(&mut self.rules);
            surplus.into_iter().for_each(|target| self.rules.network.solver.insert(escaped, target));
            let why = "a pointer may lead to more functions than can be followed";
            self.call_opaque(site, "a function pointer", why.to_owned(), false);
        }
    }

    fn may_link(&mut self, site: CallSite, callee: Entity) -> bool {
        let made_for = self.instances[site.instance].site();
        // A library function that is its own callback would get one model within another, without end.
        let is_nested = made_for.is_some_and(|outer| self.instances[outer.instance].site().is_some());
        !(is_nested && matches!(callee, Entity::Global(_))) && self.link_budget.spend(site, made_for.is_some())
    }
}
