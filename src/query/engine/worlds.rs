//! The graphs of one program. All but the first are made when a question first needs them.
//!
//! |              | whole             | likely                          |
//! | ------------ | ----------------- | ------------------------------- |
//! | live code    | made at once      | for `--likely` and `--nearest`  |
//! | all the code | for dead code     | for both                        |

use std::sync::{Arc, OnceLock};

use super::world::{HeadStart, Workshop, World, kept_in};
use crate::base::{Cancelled, Monitor};
use crate::ir::{self, FunctionId, Program};
use crate::memory::{Aliasing, Amendment, Explosion, Models, Prepass, Roots};
use crate::query::Basis;
use crate::query::select::criterion::Selection;
use crate::sdg::Drafts;

/// Which code a world has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    /// What `main` reaches, or else an outside caller.
    Live,
    /// Also what nothing calls, for an outside caller.
    All,
}

pub(crate) struct Worlds {
    models: Models,
    prepass: Arc<Prepass>,
    known: Aliasings,
    pub(crate) live: World,
    likely_live: OnceLock<World>,
    all: OnceLock<World>,
    likely_all: OnceLock<World>,
}

/// What an earlier version has found of pointers and still holds, by the [`number`] of each world.
type Aliasings = [Option<Aliasing>; 4];

/// What still holds, after an edit, of what was found of pointers.
pub(crate) enum Remains<'a> {
    Nothing,
    Explosion(Explosion),
    /// With the worlds that they come from.
    Aliasings(&'a Worlds, Box<Aliasings>),
}

/// The work on single functions that some graphs leave to those of other code.
#[derive(Clone, Default)]
pub(crate) struct Salvage {
    pub(crate) prepasses: Vec<Arc<Prepass>>,
    pub(crate) drafts: Vec<Arc<Drafts>>,
}

impl Worlds {
    /// Makes the likely graph at once if `expected` is that. `prepass` is the workshop's.
    pub(crate) fn build(
        workshop: Workshop,
        prepass: Arc<Prepass>,
        remains: Remains,
        expected: Basis,
        monitor: &dyn Monitor,
    ) -> Result<Self, Cancelled> {
        let (earlier, known, explosion) = match remains {
            Remains::Nothing => Default::default(),
            Remains::Explosion(explosion) => (None, Aliasings::default(), Some(explosion)),
            Remains::Aliasings(earlier, known) => (Some(earlier), *known, None),
        };
        let (models, roots) = (workshop.models.clone(), &Roots { explosion, ..live_roots(workshop.program) });
        let [of_whole, of_likely] = [Basis::Whole, Basis::Likely].map(|basis| HeadStart {
            earlier: earlier.and_then(|it| it.made()[number(Code::Live, basis)]),
            aliasing: known[number(Code::Live, basis)].clone(),
        });
        let (live, likely_live) = match expected {
            Basis::Whole => (World::build(workshop, roots, of_whole, monitor)?, OnceLock::new()),
            Basis::Likely => {
                let [whole, likely] = World::twins(workshop, roots, [of_whole, of_likely], monitor)?;
                (whole, likely.into())
            }
        };
        let (all, likely_all) = Default::default();
        Ok(Self { models, prepass, known, live, likely_live, all, likely_all })
    }

    pub(crate) fn remains_after(&self, edit: &Amendment) -> Remains<'_> {
        let after: Aliasings = std::array::from_fn(|index| match self.made()[index] {
            Some(world) => edit.applied_to(&world.memory.aliasing()),
            None => edit.applied_to(self.known[index].as_ref()?),
        });
        // The others follow pointers by the method of the first world.
        match after[0] {
            Some(_) => Remains::Aliasings(self, after.into()),
            None => edit.explosion_in(&self.live.memory).map_or(Remains::Nothing, Remains::Explosion),
        }
    }

    /// By [`number`].
    fn made(&self) -> [Option<&World>; 4] {
        [Some(&self.live), self.likely_live.get(), self.all.get(), self.likely_all.get()]
    }

    /// Without the others, which rest on it.
    #[cfg(test)]
    pub(crate) fn replace_live(&mut self, live: World) {
        (self.live, [self.likely_live, self.all, self.likely_all]) = (live, Default::default());
    }

    /// All that have been made, for another version of the program that has the same code.
    pub(crate) fn carried_to(&self, program: &Program) -> Self {
        let carried =
            |slot: &OnceLock<World>| slot.get().map_or_else(OnceLock::new, |it| it.carried_to(program).into());
        let [likely_live, all, likely_all] = [&self.likely_live, &self.all, &self.likely_all].map(carried);
        let (models, prepass) = (self.models.clone(), self.prepass.clone());
        let known = self.known.each_ref().map(|known| known.as_ref().map(|it| it.carried_to(program)));
        Self { models, prepass, known, live: self.live.carried_to(program), likely_live, all, likely_all }
    }

    pub(crate) fn add_to(&self, salvage: &mut Salvage) {
        salvage.prepasses.push(self.prepass.clone());
        salvage.drafts.extend(self.drafts());
    }

    /// If it has been made.
    pub(crate) fn likely_live(&self) -> Option<&World> {
        self.likely_live.get()
    }

    pub(crate) fn models(&self) -> &Models {
        &self.models
    }

    pub(crate) fn prepass(&self) -> &Prepass {
        &self.prepass
    }

    /// A world that is cancelled is begun anew by the next call.
    pub(crate) fn get(
        &self,
        program: &Program,
        code: Code,
        basis: Basis,
        earlier: &[Arc<Drafts>],
        monitor: &dyn Monitor,
    ) -> Result<&World, Cancelled> {
        let slot = match (code, basis) {
            (Code::Live, Basis::Whole) => return Ok(&self.live),
            (Code::Live, Basis::Likely) => &self.likely_live,
            (Code::All, Basis::Whole) => &self.all,
            (Code::All, Basis::Likely) => &self.likely_all,
        };
        kept_in(slot, || {
            let drafts = &Vec::from_iter(self.drafts().chain(earlier.iter().cloned()));
            let workshop = Workshop { program, models: &self.models, prepass: &self.prepass, drafts };
            let start = HeadStart { aliasing: self.known[number(code, basis)].clone(), earlier: None };
            match basis {
                Basis::Likely => {
                    let whole = &self.get(program, code, Basis::Whole, earlier, monitor)?.memory;
                    World::likely(whole, code, workshop, start, None, monitor)
                }
                Basis::Whole => World::build(workshop, &self.roots(program, code), start, monitor),
            }
        })
    }

    /// The least code that has some of each selection.
    pub(crate) fn code_for(&self, selections: &[Selection]) -> Code {
        if selections.iter().all(|selection| self.is_live(selection)) { Code::Live } else { Code::All }
    }

    /// Whether `main` reaches some of it.
    pub(crate) fn is_live(&self, selection: &Selection) -> bool {
        selection.nodes.iter().any(|&(function, _)| self.live.has(function))
    }

    pub(crate) fn roots(&self, program: &Program, code: Code) -> Roots {
        let mut roots = Roots { method: self.live.memory.method, ..live_roots(program) };
        if code == Code::All {
            roots.leftovers = defined_functions(program, |symbol| !symbol.is_internal);
            roots.leftovers.extend(defined_functions(program, |symbol| symbol.is_internal));
        }
        roots
    }

    fn drafts(&self) -> impl Iterator<Item = Arc<Drafts>> {
        self.made().into_iter().flatten().map(|world| world.graph.drafts.clone())
    }
}

fn number(code: Code, basis: Basis) -> usize {
    2 * usize::from(code == Code::All) + usize::from(basis == Basis::Likely)
}

pub(crate) fn live_roots(program: &Program) -> Roots {
    let is_library = program.mains().next().is_none();
    Roots { exported: defined_functions(program, |symbol| is_library && !symbol.is_internal), ..Roots::default() }
}

/// Among those in the user's files.
fn defined_functions(program: &Program, is_wanted: impl Fn(&ir::Symbol) -> bool) -> Vec<FunctionId> {
    let written = program.functions.enumerated().filter(|(_, function)| function.body.source.is_some());
    written.map(|(id, _)| id).filter(|&id| program.function_symbol(id).is_some_and(&is_wanted)).collect()
}
