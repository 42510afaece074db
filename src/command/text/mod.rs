//! Replies as text for people. It is written with styles, which are stripped where the screen cannot take them.
//! Every piece of the user's text goes through [`printable`], so the only escapes in it are ours.

mod check;
mod dot;
mod listing;
mod tables;

use std::io::{self, Write};

use anstream::adapter::strip_str;
use anstyle::{AnsiColor, Style};

use self::listing::Styles;
use super::{Body, Layout, Reply, ReplyForm};
use crate::base::counted;
use crate::source::printable;

const ESCAPE: char = '\x1b';
const HEADING: Style = Style::new().bold();
const PATH: Style = AnsiColor::Magenta.on_default();
const NUMBER: Style = AnsiColor::Green.on_default();
const FAINT: Style = Style::new().dimmed();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

impl Reply<'_> {
    /// A graph is written as DOT.
    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_with(out, Styles::Shown)
    }

    /// The same with no styles.
    pub(crate) fn plain_text(&self) -> String {
        let mut styled = Vec::new();
        // Writing to memory cannot fail.
        self.write_with(&mut styled, Styles::Stripped).ok();
        let styled = String::from_utf8(styled).unwrap_or_default();
        let mut plain = String::with_capacity(styled.len());
        for line in styled.split_inclusive('\n') {
            if line.contains(ESCAPE) { plain.extend(strip_str(line)) } else { plain.push_str(line) }
        }
        plain
    }

    fn write_with(&self, out: &mut dyn Write, styles: Styles) -> io::Result<()> {
        let (codebase, sources) = (&self.snapshot.analysis, &self.snapshot.analysis.sources);
        match &self.body {
            Body::Answer(answer, _)
                if answer.marks.is_empty() && answer.variables.is_empty() && answer.suspects.is_empty() => {}
            Body::Answer(answer, Layout { shape, nearest }) => match (shape, nearest) {
                (ReplyForm::Source, None) => listing::source(out, answer, sources, styles)?,
                (ReplyForm::Source, Some(order)) => listing::nearest(out, answer, order, codebase)?,
                (ReplyForm::Dice, _) => listing::dice(out, answer, nearest.as_deref(), codebase, styles)?,
                (ReplyForm::Suspects, _) => listing::suspects(out, &answer.suspects, sources)?,
                (ReplyForm::Steps, _) => listing::steps(out, &answer.steps, sources)?,
                (ReplyForm::Variables, _) => tables::variables(out, &answer.variables, sources)?,
                (ReplyForm::Functions(functions), _) => tables::functions(out, functions, sources)?,
            },
            Body::Extraction(extraction) => {
                for path in &extraction.written {
                    writeln!(out, "{}", printable(&path.to_string_lossy()))?;
                }
            }
            Body::Graph(graph) => dot::write(out, graph, sources)?,
            Body::Comparison(comparison) => tables::comparison(out, comparison)?,
            Body::Check { advice } => check::write(out, self.snapshot, advice)?,
        }
        self.write_notes(out)
    }

    pub(crate) fn write_notes(&self, out: &mut dyn Write) -> io::Result<()> {
        self.notes().iter().try_for_each(|note| writeln!(out, "{WARNING}note:{WARNING:#} {}", printable(note)))
    }
}
