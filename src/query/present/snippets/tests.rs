//! Numbering only the tokens of an edited file gives the numbers of a fresh start.

use super::*;
use crate::ir::{self, Rivals};
use crate::project::Project;
use crate::query::for_tests::models;

const FILES: [(&str, &str); 4] = [
    ("a.c", "extern int total;\nvoid clear(void) { total = 0; }\n"),
    ("b.c", "#include \"h.h\"\n#define NEXT n + 1\nint total;\nint add(int n) { total += NEXT; return twice(n); }\n"),
    ("c.c", "extern int total;\nint last(int n) { if (n) total = n; else return 1; return 0; }\n"),
    ("h.h", "static int twice(int n) { return n STEP; }\n"),
];

/// With another text for b.c, which alone is read again if there is an `old` version.
fn linked(text: &str, old: Option<&Linked>) -> Linked {
    let project = Project::with_all_units(&FILES.map(|(name, own)| (name, if name == "b.c" { text } else { own })));
    let mut sources = project.sources.clone();
    let kept = old.iter().flat_map(|old| old.sources.user_files()).filter(|file| file.name != "b.c");
    kept.for_each(|file| sources.insert(file.clone()));
    let unit = |index: usize| match old {
        Some(old) if index != 1 => old.units[index].clone(),
        _ => ir::translate_whole(&project, &project.compilations[index], &ir::Caches::default()).into(),
    };
    Linked::new(sources.clone(), (0..3).map(unit).collect(), &[], Rivals::AnyOf, &models())
}

#[test]
fn after_an_edit_the_snippets_are_those_of_a_fresh_start() {
    let text = format!("#define STEP * 2\n{}", FILES[1].1);
    let old = linked(&text, None);
    let before = Snippets::new(&old);
    let long = "total += n;".repeat(RUN);
    for (from, to, kept) in [
        ("int total;", "/* why */\nint  total;", [true, true]),
        ("total += NEXT", "total += n + 1", [true, true]),
        ("total += NEXT;", &long, [true, false]),
        ("total += NEXT;", "", [true, true]),
        ("int total;", "signed int total;", [true, true]),
        ("* 2", "", [false, false]),
    ] {
        let new = linked(&text.replace(from, to), Some(&old));
        let after = before.after_edit(&old, &new);
        assert_eq!(after, Snippets::new(&new), "{to}");
        let is_kept = |name: &str| {
            let id = new.program.functions.ids().find(|&id| new.program.functions[id].body.name == name).unwrap();
            Arc::ptr_eq(&before.of_function[id], &after.of_function[id])
        };
        assert_eq!(["clear", "last"].map(is_kept), kept, "{to}");
    }
}
