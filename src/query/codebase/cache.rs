//! Keeps the latest analyses as far as memory allows, and hands them on to the next version of the tree.
//!
//! No graph holds a place in the text, so one survives every save that leaves its program's code as it was:
//!
//! ```text
//! total = base + 1;   saved as   /* why */ total = base + 2;   the graphs are kept, and only the tokens move
//! total = base + 1;   saved as   total = base + rate;          they are made anew, with what was found of pointers
//! total = base + 1;   saved as   total = base + *rate;         pointers are followed again too
//! ```
//!
//! A dependence does not rest on a value, so `2` is as good as `1`. A constant counts where lowering or a model reads it:
//! as a test, an index or a size, or as the flag of a library call.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::Bundle;
use crate::base::locked;
use crate::ir::Unit;
use crate::memory::Models;
use crate::query::Linked;
use crate::query::analysis::{Analysis, Ancestor, Heritage};
use crate::query::engine::worlds::Salvage;
use crate::source::FileId;

const NODES_FOR_ANY_TREE: usize = 500_000;
const MOST_INHERITED: usize = 8;

pub(super) struct AnalysisCache {
    /// The one that was used last comes last.
    kept: Mutex<Vec<Arc<Analysis>>>,
    /// Of earlier versions, and not yet asked for in this one.
    inherited: Mutex<Vec<Arc<Analysis>>>,
    /// Of earlier versions with other declarations. They serve only until this one has analysed anything.
    outdated: Mutex<Vec<Arc<Analysis>>>,
    /// Of the latest version that analysed anything.
    salvage: Arc<Salvage>,
    room: usize,
}

impl AnalysisCache {
    pub(super) fn for_tree(units: &[Arc<Unit>], earlier: Option<&Self>) -> Self {
        let by_file: FxHashMap<FileId, &Unit> = units.iter().map(|unit| (unit.file, &**unit)).collect();
        let is_unchanged =
            |unit: &Arc<Unit>| by_file.get(&unit.file).is_some_and(|today| today.has_same_declarations(unit));
        let salvage = earlier.map(Self::salvage).unwrap_or_default();
        let lists = earlier.into_iter().flat_map(|cache| [&cache.outdated, &cache.inherited, &cache.kept]);
        let (mut inherited, outdated): (Vec<_>, Vec<_>) = lists
            .flat_map(|it| locked(it).clone())
            .partition(|analysis| analysis.linked.units.iter().all(is_unchanged));
        inherited.drain(..inherited.len().saturating_sub(MOST_INHERITED));
        let (inherited, outdated) = (inherited.into(), outdated.into());
        Self { kept: Mutex::default(), inherited, outdated, salvage, room: room_for(units) }
    }

    pub(super) fn find(&self, bundle: &Bundle) -> Option<Arc<Analysis>> {
        let mut kept = locked(&self.kept);
        let index = kept.iter().position(|analysis| analysis.bundle == *bundle)?;
        kept[index..].rotate_left(1);
        kept.last().cloned()
    }

    pub(super) fn heritage(&self, linked: &Linked, models: &Models) -> Heritage<'static> {
        let reads_constants = |name: &str| models.find(name).is_some_and(|model| model.reads_constants());
        let ancestor = |analysis: &Arc<Analysis>| {
            let edited = linked.program.edited_since(&analysis.linked.program, reads_constants)?;
            Some(Ancestor { analysis: analysis.clone(), edited })
        };
        let ancestor = locked(&self.inherited)
            .iter()
            .rev()
            .filter_map(ancestor)
            .min_by_key(|it| (it.edited.changes_calls, it.edited.functions.len()));
        let forerunner =
            |all| locked::<Vec<Arc<Analysis>>>(all).iter().rfind(|it| linked.has_same_files(&it.linked)).cloned();
        let forerunner = [&self.inherited, &self.outdated].into_iter().find_map(forerunner);
        Heritage { ancestor, forerunner, salvage: self.salvage.clone(), foresee: None }
    }

    /// It takes the place of earlier ones of its files. Those stay until then, in case a newer save cancels the work.
    pub(super) fn keep(&self, analysis: Arc<Analysis>) {
        locked(&self.inherited).retain(|earlier| !earlier.linked.has_same_files(&analysis.linked));
        locked(&self.outdated).clear();
        let mut kept = locked(&self.kept);
        kept.retain(|other| other.bundle != analysis.bundle);
        kept.push(analysis);
        while kept.len() > 1 && kept.iter().map(|analysis| size(&analysis.linked.units)).sum::<usize>() > self.room {
            kept.remove(0);
        }
    }

    /// What this version leaves to the next.
    fn salvage(&self) -> Arc<Salvage> {
        let (kept, mut salvage) = (locked(&self.kept), Salvage::default());
        kept.iter().rev().for_each(|analysis| analysis.add_to(&mut salvage));
        if kept.is_empty() { self.salvage.clone() } else { salvage.into() }
    }
}

/// How many nodes the analyses of a tree may have together.
pub(super) fn room_for(units: &[Arc<Unit>]) -> usize {
    NODES_FOR_ANY_TREE + 2 * size(units)
}

fn size(units: &[Arc<Unit>]) -> usize {
    units.iter().map(|unit| unit.size()).sum()
}
