//! The last resort against an explosion: all large sets become one, the *pool*. Equal rules on it are applied once.

use rustc_hash::FxHashMap;

use super::{Cargo, Errand, PathId, Rule, Rules};
use crate::memory::points_to::network::Pointer;
use crate::memory::points_to::solver::SetId;
use crate::memory::points_to::space::location::ObjectId;

/// The first rule of each kind on the pool.
#[derive(Default)]
pub(super) struct Pool<'p> {
    rules: FxHashMap<RuleKind, Rule<'p>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum RuleKind {
    Move(PathId),
    Load(Cargo),
    Store(Cargo),
    View(ObjectId),
    HandedOut,
}

impl<'p> Rules<'p> {
    pub(super) fn watch_pool(&mut self, pool: SetId, rule: Rule<'p>) {
        let kind = match rule {
            Rule::Move { path, .. } => RuleKind::Move(path),
            Rule::Load { cargo, .. } => RuleKind::Load(cargo),
            Rule::Store { cargo, .. } => RuleKind::Store(cargo),
            Rule::View(object) => RuleKind::View(object),
            Rule::Ask(Errand::HandedOut) => RuleKind::HandedOut,
            Rule::Copy { copy, .. } => return self.copy_as_one(copy),
            Rule::Ask(_) => return self.add_rule(pool, rule),
        };
        match (self.pool.rules.get(&kind), rule) {
            (None, _) => {
                self.pool.rules.insert(kind, rule);
                self.add_rule(pool, rule);
            }
            (
                Some(&(Rule::Move { to: first, .. } | Rule::Load { to: first, .. })),
                Rule::Move { to, .. } | Rule::Load { to, .. },
            ) => self.network.flow(Pointer::Many(first), to),
            (Some(&Rule::Store { from: first, .. }), Rule::Store { from, .. }) => {
                self.network.flow(Pointer::Many(from), first)
            }
            _ => {}
        }
    }
}
