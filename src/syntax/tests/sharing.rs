//! What units share of their headers, and that sharing changes nothing.

use std::sync::Arc;

use super::{ParsedUnit, parse_whole};
use crate::project::Project;
use crate::syntax::{Findings, HeaderCache};

/// Each `.c` file in turn, with one cache.
fn parse_all(files: &[(&str, &str)]) -> Vec<ParsedUnit> {
    let (project, cache) = (Project::with_all_units(files), HeaderCache::default());
    project.compilations.iter().map(|unit| parse_whole(&project, unit, &cache)).collect()
}

fn described(unit: &ParsedUnit) -> String {
    let Findings { files, skipped, missing_headers, inactive, guesses, pragmas, seams, .. } = &unit.findings;
    let declarations: Vec<_> =
        unit.declarations.iter().map(|it| (&it.tree, &it.tokens, &it.attributes, it.pack)).collect();
    let files: Vec<_> = files.iter().map(|file| &file.name).collect();
    let macro_uses = Vec::from_iter(unit.findings.macro_uses());
    format!("{:#?}", (declarations, files, skipped, missing_headers, inactive, guesses, pragmas, macro_uses, seams))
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
    assert_alike_alone_and_together((0..200).map(|_| (0..6).map(|_| line()).collect()), &headers);
}

const SYSTEM: [(&str, &str); 9] = [
    (
        "system/base.h",
        "#ifndef BASE\n#define BASE\n#ifdef WIDE\n#define WORD long\n#else\n#define WORD int\n#endif\n#endif\n",
    ),
    ("system/word.h", "#include <base.h>\n#ifndef HAS_WORD\n#define HAS_WORD\ntypedef WORD word;\n#endif\n"),
    ("system/list.h", "#ifndef LIST\n#define LIST\nstruct list {\n#include <item.h>\n};\n#include <word.h>\n#endif\n"),
    ("system/item.h", "#undef WIDE\n#include <base.h>\nWORD items[SIZE];\n"),
    ("system/once.h", "#pragma once\nextern char once[SIZE];\n"),
    ("system/both.h", "#include <list.h>\n#include <once.h>\n#include <word.h>\n"),
    ("system/named.h", "#include <word.h>\n#ifdef NAME\n#include NAME\n#endif\n"),
    ("system/lacks.h", "#include <word.h>\n#ifdef WIDE\n#include <absent.h>\n#endif\n"),
    ("system/count.h", "#include <base.h>\n#ifdef SIZE\nextern char count[__COUNTER__];\n#endif\n"),
];

#[test]
fn system_headers_come_out_as_they_would_alone() {
    let lines = ["#define WIDE", "#undef BASE", "#define SIZE 2", "#define NAME <list.h>", "#import <word.h>"];
    let uses = "WORD f(struct list *list, word index) { return list->items[index] + once[0] + count[0]; }\n";
    let mut random = fastrand::Rng::with_seed(2);
    let mut line = || match random.usize(..SYSTEM.len() + lines.len()) {
        index if index < SYSTEM.len() => format!("#include <{}>\n", &SYSTEM[index].0["system/".len()..]),
        index => format!("{}\n", lines[index - SYSTEM.len()]),
    };
    assert_alike_alone_and_together((0..400).map(|_| (0..5).map(|_| line()).collect::<String>() + uses), &SYSTEM);
}

#[test]
fn a_system_header_searches_once_for_the_units_in_which_it_means_the_same() {
    let own = [
        ("a.c", "#include <list.h>\n"),
        ("b.c", "#define OTHER\n#include <list.h>\n"),
        ("c.c", "#define SIZE 1\n#include <list.h>\n"),
    ];
    let units = parse_all(&[&own[..], &SYSTEM].concat());
    let searches = |unit: usize| units[unit].findings.shared_searches.last().expect("those of list.h");
    assert_eq!(searches(0).len(), 4);
    assert_eq!([1, 2].map(|unit| Arc::ptr_eq(searches(0), searches(unit))), [true, false]);
}

fn assert_alike_alone_and_together(units: impl Iterator<Item = String>, headers: &[(&str, &str)]) {
    let own: Vec<(String, String)> = units.enumerate().map(|(unit, text)| (format!("{unit}.c"), text)).collect();
    let files = own.iter().map(|(name, text)| (name.as_str(), text.as_str())).chain(headers.iter().copied());
    let files: Vec<_> = files.collect();
    let (project, shared) = (Project::with_all_units(&files), HeaderCache::default());
    assert_eq!(project.compilations.len(), own.len());
    for compilation in &project.compilations {
        let [alone, together] =
            [&HeaderCache::default(), &shared].map(|cache| described(&parse_whole(&project, compilation, cache)));
        assert_eq!(alone, together, "{}", project.sources.get(compilation.file).expect("a file").text());
    }
}
