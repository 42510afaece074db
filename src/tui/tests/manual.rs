//! The manual says what the code does.

use std::fmt::Write;
use std::path::PathBuf;

use super::harness::{environment, folder_with};
use crate::tui::action::groups;
use crate::tui::settings::{ROLES, Settings};
use crate::tui::update::command_line::OWN_COMMANDS;

const START: &str = "<!-- Generated from the command table: UPDATE_DOCS=1 cargo test --lib manual -->\n";
const END: &str = "<!-- End of the generated part -->\n";

fn page(name: &str) -> (PathBuf, String) {
    let path = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("docs").join(name);
    let text = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    (path, text)
}

#[test]
fn the_key_tables_are_those_of_the_command_table() {
    let mut tables = String::new();
    for (group, entries) in groups() {
        writeln!(tables, "\n### {}\n\n| Keys | Action | Does |\n| --- | --- | --- |", group.title()).unwrap();
        for entry in entries {
            let keys: Vec<_> = entry.keys.iter().map(|keys| format!("`{}`", keys.replace('|', "\\|"))).collect();
            writeln!(tables, "| {} | `{}` | {} |", keys.join(", "), entry.name, entry.description).unwrap();
        }
    }
    let (path, text) = page("explorer.md");
    let (before, after) = (text.split_once(START).unwrap().0, text.split_once(END).unwrap().1);
    let expected = format!("{before}{START}{tables}\n{END}{after}");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, expected).unwrap();
    }
    assert!(text == expected, "docs/explorer.md is out of date; run UPDATE_DOCS=1 cargo test --lib manual");
}

#[test]
fn every_command_role_and_theme_is_described() {
    let (explorer, configuration) = (page("explorer.md").1, page("configuration.md").1);
    for (name, argument, _) in OWN_COMMANDS {
        assert!(explorer.contains(&format!("`:{name} {argument}`")), "{name}");
    }
    let themes = Settings::load(&environment(folder_with(&[]).path())).unwrap().shelf.names();
    for name in ROLES.iter().copied().chain(themes.iter().map(String::as_str)) {
        assert!(configuration.contains(&format!("`{name}`")), "{name}");
    }
}

#[test]
fn the_examples_of_a_config_file_and_a_theme_load() {
    let text = page("configuration.md").1;
    let examples: Vec<_> = text.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let folder = folder_with(&[("config.toml", examples[0]), ("themes/ember.toml", examples[1])]);
    Settings::load(&environment(folder.path())).unwrap().shelf.load("ember").unwrap();
}
