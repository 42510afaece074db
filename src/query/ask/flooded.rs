//! Slices and ripples for the explorer, which needs no distances far from the criterion. Their cost is nearly that of
//! listing their lines, since the rest is shared by all that come to the same [`Trunk`].

use std::sync::{Arc, Mutex, Weak};

use fixedbitset::FixedBitSet;

use super::likely::{NearSearch, Twins};
use super::slice::{NOT_RUN, aids_for};
use crate::base::locked;
use crate::query::Options;
use crate::query::engine::found::Found;
use crate::query::engine::walk::{Flood, Trunk};
use crate::query::engine::world::World;
use crate::query::present::presenter::Presenter;
use crate::query::select::seeds::seeds_of;

/// The snippets of each trunk, in one version of the text.
#[derive(Default)]
pub(crate) struct ShownTrunks(Mutex<Vec<(Weak<Trunk>, Arc<FixedBitSet>)>>);

/// The likely answer is within the whole one already.
pub(crate) fn twins(
    whole: &World,
    search: NearSearch,
    presenter: Presenter,
    known: &ShownTrunks,
    options: &Options,
) -> Twins {
    let NearSearch { world: likely, selections, direction, .. } = search;
    let aids = aids_for(direction, options);
    let flood = |world| {
        let snippets_of = |vertices: &FixedBitSet| presenter.shown(&Found::of_set(world, vertices), aids).set();
        let flood = Flood::from(world, direction, &seeds_of(world, selections, direction, &world.precise));
        let mut own = flood.reached.clone();
        flood.trunks.iter().for_each(|trunk| own.difference_with(&trunk.reached));
        let mut all = snippets_of(&own);
        flood.trunks.iter().for_each(|trunk| all.union_with(&known.of(trunk, || snippets_of(&trunk.reached))));
        // Of the whole answer behind a likely one, only the lines are wanted.
        let near = if world.basis <= options.basis { Found::near(world, &flood) } else { Found::new(world) };
        (all, (near, flood.horizon))
    };
    let answer = |all: &FixedBitSet, (near, horizon): (Found, u32)| {
        let marks = presenter.shown(&near, aids).marks_of(all, horizon);
        presenter.answer(&near, marks, selections, NOT_RUN)
    };
    let answers = || {
        let ((mut in_likely, of_likely), (in_whole, of_whole)) = rayon::join(|| flood(likely), || flood(whole));
        in_likely.intersect_with(&in_whole);
        rayon::join(|| answer(&in_likely, of_likely), || answer(&in_whole, of_whole))
    };
    let (near, (likely, whole)) = rayon::join(|| search.run(presenter), answers);
    Twins { whole, likely, near }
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
