//! After a save of comments or layout the tokens are the same and in the same order. So they keep their numbers, and only
//! those of the edited files get new places.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Snippets, described, for_each_aid, shown_of};
use crate::ir::{FunctionId, NodeId, Program};
use crate::query::Linked;
use crate::source::{FileId, Span};

/// One token before the save and after it.
struct Shift {
    old: Span,
    new: Span,
}

impl Snippets {
    /// They are those of `old`, which has the same code as `new`. `None` if the tokens are not the same.
    pub(crate) fn moved(&self, old: &Linked, new: &Linked) -> Option<Self> {
        let is_edited =
            |&file: &FileId| old.sources.get(file).map(Arc::as_ptr) != new.sources.get(file).map(Arc::as_ptr);
        let edited = (old.index.files == new.index.files).then(|| new.index.files.iter().copied().filter(is_edited))?;
        let mut by_file: BTreeMap<FileId, Vec<Shift>> = edited.map(|file| (file, Vec::new())).collect();
        for shift in shifts(&old.program, &new.program)? {
            match by_file.get_mut(&shift.old.file) {
                Some(own) if shift.old.file == shift.new.file => own.push(shift),
                None if shift.old == shift.new => {}
                _ => return None,
            }
        }

        let mut all: Vec<_> = self.all.as_slice().to_vec();
        for (file, shifts) in by_file {
            let rank = old.index.rank(file);
            let first = all.partition_point(|snippet| old.index.rank(snippet.span.file) < rank);
            let count = all[first..].partition_point(|snippet| snippet.span.file == file);
            let own = &mut all[first..first + count];
            let mut spans: Vec<Option<Span>> = vec![None; count];
            for Shift { old, new } in shifts {
                if old.range().is_empty() != new.range().is_empty() {
                    return None;
                }
                let found = own.binary_search_by_key(&old.start, |snippet| snippet.span.start);
                if let Some(index) = found.ok().filter(|_| !old.range().is_empty()) {
                    let known = Some(spans[index].get_or_insert(new)).filter(|known| known.start == new.start)?;
                    known.end = known.end.max(new.end);
                }
            }
            let spans: Vec<Span> = spans.into_iter().collect::<Option<_>>()?;
            let spans = spans.is_sorted_by(|earlier, later| earlier.start < later.start).then_some(spans)?;
            own.iter_mut().zip(described(spans.into_iter(), file, &new.sources)).for_each(|(own, now)| *own = now);
        }
        Some(Self { all: all.into(), of_function: self.of_function.clone() })
    }
}

/// Of the functions and variables of each unit that was read again.
fn shifts(old: &Program, new: &Program) -> Option<Vec<Shift>> {
    let mut shifts = Vec::new();
    let mut pair = |old: &[Span], new: &[Span]| {
        shifts.extend(old.iter().zip(new).map(|(&old, &new)| Shift { old, new }));
        (old.len() == new.len()).then_some(())
    };
    for function in new.functions.ids() {
        let [before, after] = [old, new].map(|program| &program.functions[function].body);
        if !Arc::ptr_eq(before, after) {
            before.nodes.ids().try_for_each(|node| pair(&before.tokens[node], &after.tokens[node]))?;
            let [(nodes_before, before), (nodes_after, after)] = [old, new].map(|program| aids(program, function));
            pair(&before, &after).filter(|()| nodes_before == nodes_after)?;
        }
    }
    // A function that writes a variable shows its declarator, in whichever unit that is.
    for (global, entry) in new.globals.enumerated() {
        if entry.declaration.is_some_and(|(unit, _)| !Arc::ptr_eq(&old.units[unit], &new.units[unit])) {
            let [before, after] = [old, new].map(|program| program.global_symbol(global)?.0.declarator.as_ref());
            pair(before.map_or(&[], shown_of), after.map_or(&[], shown_of))?;
        }
    }
    Some(shifts)
}

fn aids(program: &Program, function: FunctionId) -> (Vec<NodeId>, Vec<Span>) {
    let mut aids = (Vec::new(), Vec::new());
    for_each_aid(program, function, |node, span| aids.extend([(node, span)]));
    aids
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::query::for_tests::{cases, linked, models};

    /// The snippets of `new` as moved from `old`, and as made afresh.
    fn both(old: &str, new: &str) -> (Option<Snippets>, Snippets) {
        let [old, new] = [old, new].map(|source| linked(source, &models()));
        assert_eq!(new.program.edited_since(&old.program, |_| false), Some(Vec::new()));
        let [before, fresh] = [&old, &new].map(|it| Snippets::new(&it.program, &it.sources, &it.index));
        (before.moved(&old, &new), fresh)
    }

    #[test]
    fn comments_and_layout_only_move_the_snippets() {
        for (path, source) in cases(&["examples", "control"]) {
            let (moved, fresh) = both(&source, &format!("/* new */\n{}", source.replace(" = ", "  /* is */ = ")));
            assert_eq!(moved, Some(fresh), "{}", path.display());
        }
    }

    #[test]
    fn other_tokens_for_the_same_code_are_numbered_anew() {
        let main = |body: &str| format!("#define NEXT a + 1\nint main(int a, char **v) {{ {body} }}\n");
        for (old, new) in [("return NEXT;", "return a + 1;"), ("return a + 1;", "return NEXT;")] {
            assert_eq!(both(&main(old), &main(new)).0, None, "{new}");
        }
    }
}
