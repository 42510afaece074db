//! What units share of their headers, and that sharing changes nothing.

use std::sync::Arc;

use crate::project::Project;
use crate::syntax::{Findings, HeaderCache, ParsedUnit, parse_whole};

/// Each `.c` file in turn, with one cache.
fn parse_all(files: &[(&str, &str)]) -> Vec<ParsedUnit> {
    let (project, cache) = (Project::with_all_units(files), HeaderCache::default());
    project.compilations.iter().map(|unit| parse_whole(&project, unit, &cache)).collect()
}

fn described(unit: &ParsedUnit) -> String {
    let Findings { skipped, missing_headers, inactive, guesses, pragmas, macro_uses, seams, .. } = &*unit.findings;
    let declarations: Vec<_> =
        unit.declarations.iter().map(|it| (&it.tree, &it.tokens, &it.attributes, it.pack)).collect();
    format!("{:#?}", (declarations, skipped, missing_headers, inactive, guesses, pragmas, macro_uses, seams))
}

#[test]
fn a_header_is_read_once_for_the_units_in_which_it_means_the_same() {
    let units = parse_all(&[
        ("a.c", "#include \"slots.h\"\n"),
        ("b.c", "#include <stdio.h>\n#define OTHER 1\nint other;\n#include \"slots.h\"\n"),
        ("c.c", "#define SLOTS 2\n#include \"slots.h\"\n"),
        ("slots.h", "#include <stddef.h>\n#ifndef SLOTS\n#define SLOTS 8\n#endif\nsize_t used[SLOTS];\n"),
    ]);
    let array = |unit: usize| units[unit].declarations.last().expect("the array");
    assert_eq!([1, 2].map(|unit| Arc::ptr_eq(array(0), array(unit))), [true, false]);
    assert!(format!("{:?}", array(2).tree).contains("number: \"2\""));
}

#[test]
fn units_come_out_as_they_would_alone() {
    let headers = [
        ("guarded.h", "#ifndef GUARD\n#define GUARD\n#define TWICE(x) (x + x)\nint size = TWICE(SIZE);\n#endif\n"),
        ("once.h", "#pragma once\nstruct packed { char c; int i; } packed;\n#undef SIZE\n"),
        ("names.h", "int f(T);\nint (T2);\nstatic int g(int a) { return (T) - a; }\nT * product;\n"),
        ("types.h", "typedef int T;\ntypedef char T2;\n#define SIZE 4\n"),
        ("counted.h", "int n = __COUNTER__ + __INCLUDE_LEVEL__;\n#include \"types.h\"\nint line = __LINE__;\n"),
        ("choice.h", "#if defined SIZE && __has_attribute(cold)\nint yes;\n#elif 1 +\n#else\n#error no\n#endif\n"),
        ("opens.h", "int list[] = { TWICE(\n#include \"item.h\"\n),\n"),
        ("item.h", "SIZE\n"),
        ("broken.h", "int broken(void) { return 1 +; }\nint = ;\n"),
    ];
    let lines = ["#define SIZE 1", "#undef SIZE", "#undef GUARD", "#pragma pack(1)", "#pragma pack()", "int T;", "};"];
    let mut random = fastrand::Rng::with_seed(1);
    let mut line = || match random.usize(..headers.len() + lines.len()) {
        index if index < headers.len() => format!("#include \"{}\"\n", headers[index].0),
        index => format!("{}\n", lines[index - headers.len()]),
    };
    let own: Vec<(String, String)> =
        (0..200).map(|unit| (format!("{unit}.c"), (0..6).map(|_| line()).collect())).collect();
    let files: Vec<_> = own.iter().map(|(name, text)| (name.as_str(), text.as_str())).chain(headers).collect();
    let (project, shared) = (Project::with_all_units(&files), HeaderCache::default());
    assert_eq!(project.compilations.len(), own.len());
    for compilation in &project.compilations {
        let [alone, together] =
            [&HeaderCache::default(), &shared].map(|cache| described(&parse_whole(&project, compilation, cache)));
        assert_eq!(alone, together, "{}", project.sources.get(compilation.file).expect("a file").text());
    }
}
