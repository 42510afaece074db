//! Holds the source tree to its architecture.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use crate::santoku::{files_under, repository};

/// Each may use those before it.
const LAYERS: [&str; 13] = [
    "base",
    "source",
    "project",
    "syntax",
    "ir",
    "memory",
    "sdg",
    "query",
    "workspace",
    "command",
    "tui",
    "cli",
    "facade",
];

#[test]
fn each_layer_uses_only_those_above_it() {
    let rank = |name: &str| LAYERS.iter().position(|&layer| layer == name);
    let mut faults = Vec::new();
    for (path, layer, text) in modules() {
        let own = rank(&layer).unwrap_or_else(|| panic!("{path} is in no layer"));
        let is_allowed = |used: &str| match layer.as_str() {
            "facade" if ["cli", "tui"].contains(&used) => false,
            _ => rank(used).is_some_and(|rank| rank <= own),
        };
        faults.extend(
            used_layers(&text).into_iter().filter(|used| !is_allowed(used)).map(|used| format!("{path} uses {used}")),
        );
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_analysis_neither_prints_nor_touches_the_disk() {
    let is_pure = |layer: &str| ["syntax", "ir", "memory", "sdg", "query"].contains(&layer);
    let mut faults = Vec::new();
    for (path, _, text) in modules().filter(|(path, layer, _)| is_pure(layer) && !path.contains("tests")) {
        let product = text.split("#[cfg(test)]\nmod tests").next().unwrap();
        let forbidden = ["std::fs", "std::process", "println!", "print!", "dbg!"];
        faults.extend(forbidden.iter().filter(|&word| product.contains(word)).map(|word| format!("{path} has {word}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn every_module_says_what_it_is_for() {
    let silent: Vec<_> = modules().filter(|(.., text)| !text.starts_with("//!")).map(|(path, ..)| path).collect();
    assert!(silent.is_empty(), "{silent:#?}");
}

/// The facade's types are the public faces of the inner ones whose names they have.
#[test]
fn no_two_types_have_one_name() {
    let mut homes: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (path, _, text) in modules().filter(|(path, layer, _)| layer != "facade" && !path.contains("tests")) {
        for line in text.lines().filter(|line| !line.starts_with([' ', '/']) && !line.contains("use ")) {
            let mut words = line.split(|character: char| !character.is_alphanumeric() && character != '_');
            let name = words
                .find(|word| ["struct", "enum", "trait", "type", "define_id"].contains(word))
                .and_then(|_| words.find(|word| !word.is_empty()));
            name.into_iter().for_each(|name| _ = homes.entry(name.to_owned()).or_default().insert(path.clone()));
        }
    }
    assert!(homes.contains_key("Codebase"));
    homes.retain(|_, paths| paths.len() > 1);
    assert!(homes.is_empty(), "{homes:#?}");
}

#[test]
fn uses_are_found_in_paths_and_in_groups() {
    assert_eq!(used_layers("use crate::{ir::{A, b}, sdg};\nlet x = crate::query::ask();"), ["ir", "sdg", "query"]);
}

/// The path, layer and text of each file below the crate's roots.
fn modules() -> impl Iterator<Item = (String, String, String)> {
    let root = repository("src");
    files_under(&root, &["rs"]).into_iter().filter_map(move |file| {
        let path = file.strip_prefix(&root).unwrap();
        let layer = Path::new(path.iter().next()?).file_stem()?.to_str()?.to_owned();
        let text = fs::read_to_string(&file).unwrap();
        (!["lib", "main"].contains(&layer.as_str())).then(|| (path.display().to_string(), layer, text))
    })
}

fn used_layers(text: &str) -> Vec<&str> {
    fn first_word(text: &str) -> Option<&str> {
        text.trim_start().split(|character: char| !character.is_alphanumeric()).next().filter(|word| !word.is_empty())
    }
    let mut layers = Vec::new();
    for path in text.split("crate::").skip(1) {
        layers.extend(first_word(path));
        let mut depth = 0;
        for (offset, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => layers.extend(first_word(&path[offset + 1..])),
                _ => {}
            }
        }
    }
    layers
}
