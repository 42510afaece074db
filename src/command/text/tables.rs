//! Replies that are tables.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{FAINT, HEADING, counted};
use crate::command::layout::AffectedFunction;
use crate::query::{Comparison, Variable};
use crate::source::{Sources, printable};

#[derive(Clone, Copy)]
enum Column<'a> {
    Text(&'a str),
    Number(&'a str),
}
use Column::{Number, Text};

pub(super) fn variables(out: &mut dyn Write, variables: &[Variable], sources: &Sources) -> io::Result<()> {
    let rows = variables.iter().map(|variable| {
        let Variable { name, type_name, scope, declaration, distance } = variable.clone();
        [distance.to_string(), name, type_name, scope, sources.place(declaration)]
    });
    table(out, [Number("distance"), Text("name"), Text("type"), Text("scope"), Text("declared")], rows)
}

pub(super) fn functions(out: &mut dyn Write, functions: &[AffectedFunction], sources: &Sources) -> io::Result<()> {
    let rows = functions.iter().map(|function| {
        let name = function.name.clone().unwrap_or_else(|| "(outside functions)".into());
        [function.distance.to_string(), function.lines.to_string(), name, sources.place(function.place)]
    });
    table(out, [Number("distance"), Number("lines"), Text("function"), Text("place")], rows)?;
    let lines = counted(functions.iter().map(|function| function.lines).sum(), "line");
    let functions = counted(functions.iter().filter(|function| function.name.is_some()).count(), "function");
    writeln!(out, "\n{FAINT}{lines} in {functions}; --format quickfix lists them{FAINT:#}")
}

pub(super) fn comparison(out: &mut dyn Write, comparison: &Comparison) -> io::Result<()> {
    for experiment in &comparison.tables {
        let rows = experiment.rows.iter().map(|row| {
            [
                row.name.clone(),
                row.mean_lines.map_or("over budget".into(), |lines| format!("{lines:.1}")),
                format!("{:.2}", row.mean_milliseconds),
                row.precision.map_or("-".into(), |precision| format!("{precision:.0}%")),
            ]
        });
        table(out, [Text(experiment.title), Number("lines"), Number("ms"), Number("precision")], rows)?;
        writeln!(out)?;
    }
    writeln!(
        out,
        "{FAINT}Means of {} criteria. Precision is 0% for insensitive, 100% for summary.{FAINT:#}",
        comparison.criteria
    )
}

fn table<const N: usize>(
    out: &mut dyn Write,
    columns: [Column; N],
    rows: impl Iterator<Item = [String; N]>,
) -> io::Result<()> {
    let titles = columns.map(|(Text(title) | Number(title))| title.to_owned());
    let rows: Vec<_> = [titles].into_iter().chain(rows.map(|row| row.map(|cell| printable(&cell).into()))).collect();
    let widths: [usize; N] = std::array::from_fn(|index| rows.iter().map(|row| row[index].width()).max().unwrap_or(0));
    for (index, row) in rows.iter().enumerate() {
        let cells = row.iter().zip(columns).zip(widths).map(|((cell, column), width)| {
            let padding = " ".repeat(width - cell.width());
            if matches!(column, Number(_)) { padding + cell } else { format!("{cell}{padding}") }
        });
        let style = if index == 0 { HEADING } else { anstyle::Style::new() };
        writeln!(out, "{style}{}{style:#}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
