//! A slice as the user's own text, which compiles and computes the same values.

mod closure;
mod concurrency;
mod cut;
mod functions;

use std::collections::BTreeMap;

use rayon::prelude::*;

use self::closure::Closure;
use self::cut::LineNumbers;
use self::functions::functions_that_stay;
use crate::ir::Cut;
use crate::query::Linked;
use crate::query::engine::world::World;
use crate::query::select::criterion::Selection;
use crate::query::select::seeds::selected_vertices;
use crate::source::{FileId, Span};

/// The new text of each of the user's files.
pub(crate) fn texts(linked: &Linked, world: &World, selections: &[Selection]) -> Vec<(FileId, String)> {
    let closure = Closure::of(
        world,
        linked,
        &selections.iter().flat_map(|selection| selected_vertices(world, selection)).collect::<Vec<_>>(),
    );
    let stays = functions_that_stay(linked, world, &closure);
    let mut cuts: BTreeMap<FileId, Vec<(Span, Cut)>> = BTreeMap::new();
    for (source, body) in
        linked.program.functions.iter().filter_map(|function| Some((function.body.source?, &function.body)))
    {
        closure
            .unneeded(body)
            .for_each(|statement| cuts.entry(statement.text.file).or_default().push((statement.text, statement.cut)));
        if !stays.contains(&source.extent) {
            cuts.entry(source.extent.file).or_default().push((source.extent, Cut::Nothing));
        }
    }
    let files = linked.sources.user_files();
    let uses_numbers = files.iter().any(|file| file.text().contains("__LINE__"));
    let numbers = if uses_numbers { LineNumbers::Kept } else { LineNumbers::Free };
    let new_text = |file: &&std::sync::Arc<crate::source::SourceFile>| {
        let mut own: Vec<_> =
            cuts.get(&file.id).into_iter().flatten().map(|&(span, cut)| (span.range(), cut)).collect();
        own.sort_by_key(|(range, _)| (range.start, std::cmp::Reverse(range.end)));
        (file.id, cut::cut(file.text(), &own, numbers))
    };
    files.par_iter().map(new_text).collect()
}
