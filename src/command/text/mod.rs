//! Replies as text for people. It is always styled, and whoever shows it strips what the screen cannot take.
//! Every piece of the user's text goes through [`printable`], so the only escapes in it are ours.

mod check;
mod dot;
mod listing;
mod tables;

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::{Body, Layout, Reply, ReplyForm};
use crate::base::counted;
use crate::source::printable;

const HEADING: Style = Style::new().bold();
const PATH: Style = AnsiColor::Magenta.on_default();
const NUMBER: Style = AnsiColor::Green.on_default();
const FAINT: Style = Style::new().dimmed();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

impl Reply<'_> {
    /// A graph is written as DOT.
    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let sources = &self.snapshot.analysis.sources;
        match &self.body {
            Body::Answer(answer, _)
                if answer.marks.is_empty() && answer.variables.is_empty() && answer.suspects.is_empty() => {}
            Body::Answer(answer, Layout { shape, nearest }) => match (shape, nearest) {
                (ReplyForm::Source, None) => listing::source(out, answer, sources)?,
                (ReplyForm::Source, Some(order)) => listing::nearest(out, answer, order, sources)?,
                (ReplyForm::Dice, _) => listing::dice(out, answer, nearest.as_deref(), sources)?,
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

    pub(crate) fn plain_text(&self) -> String {
        let mut stream = anstream::StripStream::new(Vec::new());
        // Writing to memory cannot fail.
        self.write_text(&mut stream).ok();
        String::from_utf8_lossy(&stream.into_inner()).into_owned()
    }
}
