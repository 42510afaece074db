//! Slices and ripples for the explorer, which needs no distances far from the criterion. Their cost is nearly that of
//! listing their lines, since the rest is shared by all that come to the same [`Trunk`].

use std::sync::{Arc, Mutex, Weak};

use fixedbitset::FixedBitSet;

use super::likely::{NearSearch, Twins};
use super::slice::{NOT_RUN, aids_for};
use crate::base::locked;
use crate::query::engine::found::Found;
use crate::query::engine::walk::{Flood, Trunk};
use crate::query::engine::world::World;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::seeds_of;
use crate::query::{Answer, Options};
use crate::sdg::Direction;

/// The snippets of each trunk, in one version of the text.
#[derive(Default)]
pub(crate) struct ShownTrunks(Mutex<Vec<(Weak<Trunk>, Arc<FixedBitSet>)>>);

/// One question, for any world.
#[derive(Clone, Copy)]
struct Flooder<'a> {
    selections: &'a [Selection],
    direction: Direction,
    presenter: Presenter<'a>,
    known: &'a ShownTrunks,
    options: &'a Options,
}

/// What it shows of one.
struct Flooded<'w> {
    snippets: FixedBitSet,
    near: Found<'w>,
    horizon: u32,
}

/// The likely answer is within the whole one already.
pub(crate) fn twins(
    whole: &World,
    search: NearSearch,
    presenter: Presenter,
    known: &ShownTrunks,
    options: &Options,
) -> Twins {
    let NearSearch { world: likely, selections, direction, .. } = search;
    let flooder = Flooder { selections, direction, presenter, known, options };
    let answers = || {
        let (mut likely, whole) = rayon::join(|| flooder.flood(likely), || flooder.flood(whole));
        likely.snippets.intersect_with(&whole.snippets);
        rayon::join(|| flooder.answer(&likely), || flooder.answer(&whole))
    };
    let (near, (likely, whole)) = rayon::join(|| search.run(presenter), answers);
    Twins { whole, likely, near }
}

/// Where there is no whole world, the likely answer stands in for that too.
pub(crate) fn likely_alone(search: NearSearch, presenter: Presenter, options: &Options) -> Twins {
    let NearSearch { world, selections, direction, .. } = search;
    let flooder = Flooder { selections, direction, presenter, known: &ShownTrunks::default(), options };
    let (likely, near) = rayon::join(|| flooder.answer(&flooder.flood(world)), || search.run(presenter));
    Twins { whole: likely.clone(), likely, near }
}

impl Flooder<'_> {
    fn flood(self, world: &World) -> Flooded<'_> {
        let Self { selections, direction, presenter, known, options } = self;
        // Of the whole answer behind a likely one, only the lines are wanted.
        let is_bound = world.basis > options.basis;
        let flood_from = if is_bound { Flood::without_steps } else { Flood::from };
        let flood = flood_from(world, direction, &seeds_of(world, selections, direction, &world.precise));
        let mut own = flood.reached.clone();
        flood.trunks.iter().for_each(|trunk| own.difference_with(&trunk.reached));
        let snippets_of =
            |vertices| presenter.shown(&Found::of_set(world, vertices), aids_for(direction, options)).set();
        let mut snippets = snippets_of(&own);
        flood.trunks.iter().for_each(|trunk| snippets.union_with(&known.of(trunk, || snippets_of(&trunk.reached))));
        let near = if is_bound { Found::new(world) } else { Found::near(world, &flood) };
        Flooded { snippets, near, horizon: flood.horizon }
    }

    fn answer(self, Flooded { snippets, near, horizon }: &Flooded) -> Answer {
        let marks = self.presenter.shown(near, aids_for(self.direction, self.options)).marks_of(snippets, *horizon);
        self.presenter.answer(near, marks, self.selections, NOT_RUN)
    }
}

impl ShownTrunks {
    fn of(&self, trunk: &Arc<Trunk>, find: impl FnOnce() -> FixedBitSet) -> Arc<FixedBitSet> {
        let is_it = |known: &Weak<Trunk>| std::ptr::eq(known.as_ptr(), Arc::as_ptr(trunk));
        let known = locked(&self.0).iter().find(|(known, _)| is_it(known)).map(|(_, snippets)| snippets.clone());
        known.unwrap_or_else(|| {
            let (snippets, mut all) = (Arc::new(find()), locked(&self.0));
            all.retain(|(known, _)| known.strong_count() > 0);
            all.push((Arc::downgrade(trunk), snippets.clone()));
            snippets
        })
    }
}
