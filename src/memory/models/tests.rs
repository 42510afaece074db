//! The tables are well formed, and the notation's mistakes are named. `tests/cases/library` tries what they mean.

use super::*;

fn with(name: &str, line: &str) -> Result<Models, String> {
    Models::with(&BTreeMap::from([(name.to_owned(), vec![line.to_owned()])]))
}

#[test]
fn every_table_in_the_folder_is_built_in() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/memory/models")).unwrap();
    let files = folder.map(|entry| entry.unwrap().path());
    for path in files.filter(|path| path.extension().is_some_and(|it| it == "toml")) {
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(TABLES.iter().any(|&(built_in, _)| built_in == text), "{} is not in TABLES", path.display());
    }
}

#[test]
fn no_function_has_two_built_in_models() {
    let mut seen = std::collections::BTreeSet::new();
    for (text, _) in TABLES {
        let table: ModelTable = toml::from_str(text).unwrap();
        for name in table.keys().flat_map(|names| names.split_whitespace()) {
            assert!(seen.insert(name.to_owned()), "{name} is there twice");
        }
    }
}

#[test]
fn a_users_model_replaces_ours_and_a_wrong_one_is_named() {
    assert!(Models::with(&BTreeMap::new()).unwrap().find("__builtin_malloc").unwrap().allocates());
    assert!(!with("malloc", "return = $1").unwrap().find("malloc").unwrap().allocates());
    for (line, why) in [
        ("$1 = new", "`$1` cannot be written; `return`, `*..` and `@..` can"),
        ("when $1 is zero: exit", "`zero` is no decimal number"),
        ("when $1 is 0 exit", "a condition ends with `:`"),
        ("keep $1 $2()", "`$1` is no queue, which is written like `@name`"),
        ("return = $1->", "`` is no member's name"),
    ] {
        assert_eq!(with("malloc", line).err().unwrap(), format!("the model of malloc: `{line}`: {why}"));
    }
}

#[test]
fn a_condition_looks_only_at_constants() {
    let applies =
        |line: &str| [Some(1), Some(2), None].map(|value| line.parse::<EffectLine>().unwrap().applies(|_| value));
    assert_eq!(applies("when $1 is 0 1: exit"), [true, false, false]);
    assert_eq!(applies("when $1 may be 0 1: exit"), [true, false, true]);
    assert_eq!(applies("unless $1 is -1 1: exit"), [false, true, true]);
}

#[test]
fn a_librarys_common_names_need_its_header() {
    let models = with("erase", "exit").unwrap().for_units(&[]);
    assert_eq!(["move", "compress", "erase", "sqlite3_step"].map(|name| models.has(name)), [false, false, true, true]);
}
