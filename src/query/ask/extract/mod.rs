//! A slice as the user's own text, which compiles and computes the same values.

mod closure;
mod concurrency;
mod cut;
mod functions;

use std::collections::BTreeMap;

use rayon::prelude::*;

use self::closure::Closure;
use crate::ir::Cut;
use crate::query::{Analysis, Basis, Criterion, QueryError};
use crate::source::{FileId, Span};

impl Analysis {
    /// The new text of each of the user's files.
    pub(crate) fn extract(&self, criteria: &[Criterion]) -> Result<Vec<(FileId, String)>, QueryError> {
        let selections = self.select_all(criteria)?;
        let world = self.world_for(&selections, Basis::Whole);
        let closure = Closure::of(
            world,
            self,
            &selections.iter().flat_map(|selection| world.selected(selection)).collect::<Vec<_>>(),
        );
        let stays = self.functions_that_stay(world, &closure);
        let mut cuts: BTreeMap<FileId, Vec<(Span, Cut)>> = BTreeMap::new();
        for (source, body) in
            self.program.functions.iter().filter_map(|function| Some((function.body.source?, &function.body)))
        {
            closure.unneeded(body).for_each(|statement| {
                cuts.entry(statement.text.file).or_default().push((statement.text, statement.cut))
            });
            if !stays.contains(&source.extent) {
                cuts.entry(source.extent.file).or_default().push((source.extent, Cut::Nothing));
            }
        }
        let files = self.sources.user_files();
        let keeps_line_numbers = files.iter().any(|file| file.text().contains("__LINE__"));
        let new_text = |file: &&std::sync::Arc<crate::source::SourceFile>| {
            let mut own: Vec<_> =
                cuts.get(&file.id).into_iter().flatten().map(|&(span, cut)| (span.range(), cut)).collect();
            own.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
            (file.id, cut::cut(file.text(), &own, keeps_line_numbers))
        };
        Ok(files.par_iter().map(new_text).collect())
    }
}
