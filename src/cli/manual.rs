//! Completions and the manual page, both made from the grammar.

use std::io::{self, Write};

use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::arguments::grammar;

pub(super) fn completions(shell: clap_complete::Shell, out: &mut impl Write) -> io::Result<()> {
    // clap_complete panics where a write fails, so it gets memory and not a pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut grammar(), "santoku", &mut script);
    out.write_all(&script)
}

/// One page for all commands, so that there is one file to install.
pub(super) fn page(out: &mut impl Write) -> io::Result<()> {
    let mut grammar = grammar().disable_help_subcommand(true).term_width(76);
    grammar.build();
    let man = Man::new(grammar.clone());
    man.render_title(out)?;
    man.render_name_section(out)?;
    man.render_synopsis_section(out)?;
    man.render_options_section(out)?;

    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    for command in grammar.get_subcommands_mut() {
        roff.control("SS", [command.get_name()]);
        verbatim(&mut roff, &command.render_help().to_string());
    }
    roff.control("SH", ["NOTES"]);
    verbatim(&mut roff, &grammar.get_after_help().map(ToString::to_string).unwrap_or_default());
    roff.to_writer(out)
}

fn verbatim(roff: &mut Roff, text: &str) {
    roff.control("nf", []);
    for line in text.lines() {
        roff.text([if line.ends_with(':') { bold(line) } else { roman(line) }]);
    }
    roff.control("fi", []);
}
