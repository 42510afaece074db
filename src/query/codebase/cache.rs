//! Keeps the latest analyses, as far as memory allows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Link;
use crate::ir::Unit;
use crate::query::Analysis;

/// The analyses together may have this many nodes, and twice those of the tree.
const NODES_FOR_ANY_TREE: usize = 500_000;

pub(super) struct Cache {
    /// The one that was used last comes last.
    kept: Mutex<Vec<Arc<Analysis>>>,
    room: usize,
}

impl Cache {
    pub(super) fn for_tree(units: &[Arc<Unit>]) -> Self {
        Self { kept: Mutex::default(), room: NODES_FOR_ANY_TREE + 2 * size(units) }
    }

    pub(super) fn find(&self, link: &Link) -> Option<Arc<Analysis>> {
        let mut kept = self.kept();
        let index = kept.iter().position(|analysis| analysis.link == *link)?;
        kept[index..].rotate_left(1);
        kept.last().cloned()
    }

    pub(super) fn keep(&self, analysis: Arc<Analysis>) {
        let mut kept = self.kept();
        kept.retain(|other| other.link != analysis.link);
        kept.push(analysis);
        while kept.len() > 1 && kept.iter().map(|analysis| size(&analysis.units)).sum::<usize>() > self.room {
            kept.remove(0);
        }
    }

    fn kept(&self) -> MutexGuard<'_, Vec<Arc<Analysis>>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn size(units: &[Arc<Unit>]) -> usize {
    units.iter().map(|unit| unit.size()).sum()
}
