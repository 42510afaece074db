//! Keeps the tables of `docs/commands.md` equal to the grammar. `UPDATE_DOCS=1 cargo test` rewrites them.

use std::fmt::Write;

use clap::{Arg, Command};

#[test]
fn the_documented_commands_and_flags_are_the_real_ones() {
    let mut grammar = super::arguments::grammar().disable_help_subcommand(true);
    grammar.build();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/commands.md");
    let page = std::fs::read_to_string(path).unwrap();
    let mut expected = page.clone();
    for table in [commands(&grammar), flags(&grammar)] {
        let start = expected.find(table.lines().next().unwrap()).expect("the table's header is in the page");
        let end = start + expected[start..].find("\n\n").unwrap() + 1;
        expected.replace_range(start..end, &table);
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, expected).unwrap();
    } else {
        assert!(page == expected, "docs/commands.md is out of date: run `UPDATE_DOCS=1 cargo test`");
    }
}

fn commands(grammar: &Command) -> String {
    let mut table = String::from("| Command | Gives |\n| --- | --- |\n");
    for command in grammar.get_subcommands() {
        let required =
            command.get_arguments().filter(|argument| argument.is_positional() || argument.is_required_set());
        let usage: String = required.map(|argument| format!(" {}", spelling(argument))).collect();
        writeln!(table, "| `{}{usage}` | {} |", command.get_name(), command.get_about().unwrap()).unwrap();
    }
    table
}

fn flags(grammar: &Command) -> String {
    let mut rows: Vec<(String, Vec<&str>)> = Vec::new();
    for command in grammar.get_subcommands().chain([grammar]) {
        let optional = command.get_arguments().filter(|flag| !flag.is_positional() && !flag.is_required_set());
        for flag in
            optional.filter(|flag| !flag.is_hide_set() && !["help", "version"].contains(&flag.get_id().as_str()))
        {
            let default = flag.get_default_values().first().filter(|_| flag.get_action().takes_values());
            let default = default.map_or(String::new(), |value| format!("; `{}` by default", value.display()));
            let row = format!("| `{}` | {}{default} |", spelling(flag), flag.get_help().unwrap());
            let name = if command.has_subcommands() { "the explorer" } else { command.get_name() };
            match rows.iter_mut().find(|(earlier, _)| *earlier == row) {
                Some((_, names)) => names.push(name),
                None => rows.push((row, vec![name])),
            }
        }
    }
    let mut table = String::from("| Flag | Meaning | For |\n| --- | --- | --- |\n");
    for (row, names) in rows {
        let names = names.join(", ").replace("slice, ripple, dice, chop, why, reach, defs, deps, impact", "questions");
        let names = names.replace("slice, ripple, dice, why, reach, defs, deps, impact", "questions but chop");
        let names = names.replace(
            "questions, extract, alias, graph, compare, check, batch, the explorer",
            "all that open a program",
        );
        writeln!(table, "{row} {names} |").unwrap();
    }
    table
}

fn spelling(argument: &Arg) -> String {
    let choices: Vec<_> = argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
    match argument.get_long() {
        Some(long) if argument.get_action().takes_values() && !choices.is_empty() => {
            format!("--{long} {}", choices.join("\\|"))
        }
        _ if let Some((short, [value])) = argument.get_short().zip(argument.get_value_names()) => {
            format!("-{short} {value}")
        }
        _ => argument.to_string().replace(['<', '>'], ""),
    }
}
