//! Slices, ripples and dices (Livadas and Croll, "Program Slicing", sections 7 to 9).

use crate::base::{Id, IdVec};
use crate::memory::InstanceId;
use crate::query::engine::found::{Found, NOT_FOUND, PASSED};
use crate::query::engine::walk::{Stage, Walk};
use crate::query::engine::world::World;
use crate::query::papers::call_strings::CallStrings;
use crate::query::papers::reuse;
use crate::query::present::marks::Aids;
use crate::query::select::criterion::Selection;
use crate::query::{Algorithm, Analysis, Answer, Basis, Options, QueryError, Scope};
use crate::sdg::{Direction, Lens, VertexId};

impl Analysis {
    pub(crate) fn slice(
        &self,
        selections: &[Selection],
        direction: Direction,
        options: &Options,
    ) -> Result<Answer, QueryError> {
        let world = self.world_for(selections, options.basis);
        let found = world.slice(selections, direction, &world.lens(options, direction, &self.sources), options)?;
        // A likely slice of values alone is a list of their sources, and no program to read.
        let is_list = direction == Direction::Forward || options.data_only && options.basis == Basis::Likely;
        let aids = if is_list { Aids::Hidden } else { Aids::Shown };
        Ok(self.answer(&found, self.marks(&found, aids), selections, "the criterion did not run"))
    }

    pub(crate) fn dice(&self, bad: Selection, good: Vec<Selection>, options: &Options) -> Result<Answer, QueryError> {
        let selections: Vec<Selection> = [bad].into_iter().chain(good).collect();
        let world = self.world_for(&selections, options.basis);
        let lens = world.lens(options, Direction::Backward, &self.sources);
        let (suspects, cleared) = rayon::join(
            || world.slice(&selections[..1], Direction::Backward, &lens, options),
            || world.slice(&selections[1..], Direction::Backward, &lens, &Options { depth: None, ..options.clone() }),
        );
        let suspects = suspects?;
        let mut tokens = self.tokens(&suspects, Aids::Shown);
        let if_empty = if tokens.is_empty() {
            "the criterion did not run"
        } else {
            "all that affects the bad value affects a good one too; try --data-only, or --runs with recorded runs"
        };
        tokens.remove(&self.tokens(&cleared?, Aids::Shown));
        Ok(self.answer(&suspects, self.joined(&tokens), &selections[..1], if_empty))
    }
}

impl World {
    pub(crate) fn slice(
        &self,
        selections: &[Selection],
        direction: Direction,
        lens: &Lens,
        options: &Options,
    ) -> Result<Found<'_>, QueryError> {
        let seeds = self.seeds(selections, direction, lens);
        let is_in_scope = self.instances_in_scope(selections, options.scope);
        let depth = options.depth.unwrap_or(u32::MAX);
        let mut distances = IdVec::filled(NOT_FOUND, self.graph.vertices.len());
        let shows_passing = self.basis == Basis::Whole || !options.data_only;
        let mut add = |vertex: VertexId, distance: u32, is_shown: bool| {
            // A call that only passes memory on was no step, but is no nearer than the access in its callee.
            let is_passing = self.graph.is_passing(vertex);
            let distance = distance.saturating_add(is_passing.into());
            let is_shown = is_shown && distance <= depth && (shows_passing || !is_passing);
            distances[vertex] = distances[vertex].min(if is_shown { distance } else { PASSED });
        };
        let mut walk = Walk::new(self, lens, direction);
        walk.depth = depth;
        match options.algorithm.unwrap_or(Algorithm::Summary) {
            Algorithm::Summary => {
                // Callees are always entered, since a hub may lead from there back into the scope.
                let (start, least) = match options.scope {
                    Scope::Whole => (Stage::Up, Stage::Down),
                    Scope::AscendOnly => (Stage::Up, Stage::Up),
                    Scope::DescendOnly => (Stage::Level, Stage::Down),
                    Scope::Local => (Stage::Level, Stage::Level),
                };
                walk.run(seeds, start, |visit| add(visit.vertex, visit.distance, visit.stage >= least));
            }
            Algorithm::Insensitive => {
                walk.is_insensitive = true;
                walk.run(seeds, Stage::Up, |visit| add(visit.vertex, visit.distance, true));
            }
            Algorithm::Reuse if direction == Direction::Backward => {
                // It knows no distances, so it borrows those of the widest slicer.
                let reached = reuse::slice(self, lens, &seeds)?;
                walk.is_insensitive = true;
                walk.run(seeds, Stage::Up, |visit| {
                    if reached.contains(visit.vertex.index()) {
                        add(visit.vertex, visit.distance, true);
                    }
                });
            }
            algorithm => {
                let refusal = || QueryError("that algorithm does not compute this: the default is `summary`".into());
                let strings = CallStrings::of(algorithm, self, lens, direction).ok_or_else(refusal)?;
                strings.run(&seeds, depth, |vertex, distance| add(vertex, distance, true))?;
            }
        }
        Ok(Found::among(self, &distances, &is_in_scope))
    }

    pub(crate) fn instances_in_scope(&self, selections: &[Selection], scope: Scope) -> IdVec<InstanceId, bool> {
        let own = selections.iter().flat_map(|selection| self.points(selection)).map(|point| point.instance);
        match scope {
            Scope::Whole => IdVec::filled(true, self.memory.instances.len()),
            Scope::AscendOnly => self.memory.calls.above(own),
            Scope::DescendOnly => self.memory.calls.below(own),
            Scope::Local => {
                let mut is_own = IdVec::filled(false, self.memory.instances.len());
                own.for_each(|instance| is_own[instance] = true);
                is_own
            }
        }
    }
}
