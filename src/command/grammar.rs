//! The commands. Each is declared once here; help, completions, the man page and the docs derive from it.

use std::path::PathBuf;

use clap::error::ErrorKind;
use clap::{FromArgMatches, Subcommand, ValueEnum};

use super::flags::{ChopFlags, Format, NoNarrowing, Output, SliceFlags};
use super::{CommandError, CriterionText, RunFlags};

/// A command that needs an open program.
#[derive(Clone, Debug, Subcommand)]
pub(crate) enum Command {
    #[command(flatten)]
    Ask(Ask),
    /// Write a slice as a program that compiles and runs
    #[command(after_help = "Example:\n  santoku extract report.c:40:total -o /tmp/total")]
    Extract {
        /// The values that the program must still compute
        #[arg(required = true, value_name = "CRITERION")]
        criteria: Vec<CriterionText>,
        /// Where to write it; no file there is overwritten
        #[arg(short, long = "output", value_name = "DIR")]
        output: PathBuf,
        /// How to list the files written
        #[arg(long, value_enum, default_value_t)]
        format: TableFormat,
        #[command(flatten)]
        refused: NoNarrowing,
    },
    /// Why two accesses are taken to touch the same memory
    #[command(after_help = "Example:\n  santoku alias 'buffer.c:77:s->len' parse.c:120")]
    Alias {
        /// A read or a write, written as a criterion
        first: CriterionText,
        /// Another, such as a surprising line of the first one's `reach`
        second: CriterionText,
        #[command(flatten)]
        output: Output,
    },
    /// A function's dependence graph and summary
    #[command(after_help = "Example:\n  santoku graph main | dot -Tsvg > main.svg")]
    Graph {
        /// Its name, or FILE:NAME where several have it
        function: String,
        /// How to write the graph
        #[arg(long, value_enum, default_value_t)]
        format: GraphFormat,
    },
    /// Size and time of each algorithm on this program
    #[command(after_help = "Example:\n  santoku compare --criteria 100 --seed 7")]
    Compare {
        /// How many criteria to draw
        #[arg(long, value_name = "N", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
        criteria: u32,
        /// Which ones are drawn
        #[arg(long, value_name = "N", default_value_t = 1)]
        seed: u64,
        /// How to write the tables
        #[arg(long, value_enum, default_value_t)]
        format: TableFormat,
    },
    /// What was understood, guessed and skipped
    #[command(after_help = "Example:\n  santoku check -I vendor/include -D HAVE_CONFIG_H")]
    Check {
        #[command(flatten)]
        output: Output,
    },
}

/// A command whose answer is a set of places in the source.
#[derive(Clone, Debug, Subcommand)]
pub(crate) enum Ask {
    /// What can affect it
    #[command(
        after_help = "Examples:\n  santoku slice report.c:40:total\n  santoku slice report.c:40:total --data-only --depth 3"
    )]
    Slice {
        /// FILE:LINE, FILE:LINE:NAME or FILE:LINE:COLUMN
        #[arg(required = true, value_name = "CRITERION")]
        criteria: Vec<CriterionText>,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// What it can affect
    #[command(after_help = "Example:\n  santoku ripple config.c:12:limit --format quickfix")]
    Ripple {
        /// FILE:LINE, FILE:LINE:NAME or FILE:LINE:COLUMN
        #[arg(required = true, value_name = "CRITERION")]
        criteria: Vec<CriterionText>,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// What sets a wrong value or a failing run apart from right ones, the most suspect first
    #[command(after_help = "Examples:\n  santoku dice report.c:41:tax --minus report.c:40:total\n  \
                            santoku dice --runs runs\n  santoku dice report.c:41:tax --runs runs")]
    Dice {
        /// The criterion whose value is wrong
        #[arg(required_unless_present_any = ["runs", "failing", "passing"])]
        bad: Option<CriterionText>,
        /// A criterion whose value is right; repeats
        #[arg(long = "minus", required_unless_present_any = ["runs", "failing", "passing"])]
        #[arg(num_args = 1.., value_name = "GOOD")]
        good: Vec<CriterionText>,
        #[command(flatten)]
        runs: RunFlags,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// The code through which SOURCE affects TARGET
    #[command(after_help = "Example:\n  santoku chop input.c:18:line report.c:40:total")]
    Chop {
        /// The criterion where the influence starts
        source: CriterionText,
        /// The criterion where it ends
        target: CriterionText,
        #[command(flatten)]
        flags: ChopFlags,
    },
    /// One shortest chain of dependences from PLACE to CRITERION, in order
    #[command(after_help = "Example:\n  santoku why report.c:40:total input.c:18")]
    Why {
        /// What was sliced
        criterion: CriterionText,
        /// Something in its slice, written as a criterion
        place: CriterionText,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// The writes whose value can be the one read there, across calls
    #[command(after_help = "Example:\n  santoku reach 'buffer.c:77:s->len'")]
    Reach {
        /// FILE:LINE, FILE:LINE:NAME or FILE:LINE:COLUMN
        criterion: CriterionText,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// Every write to that variable or member, through pointers too
    #[command(after_help = "Example:\n  santoku defs 'buffer.c:77:s->len'")]
    Defs {
        /// FILE:LINE, FILE:LINE:NAME or FILE:LINE:COLUMN
        criterion: CriterionText,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// The variables it depends on: name, type, scope, declaration
    #[command(after_help = "Example:\n  santoku deps report.c:40:total --depth 4")]
    Deps {
        /// FILE:LINE, FILE:LINE:NAME or FILE:LINE:COLUMN
        criterion: CriterionText,
        #[command(flatten)]
        flags: SliceFlags,
    },
    /// The ripple of the lines changed since a git revision
    #[command(after_help = "Examples:\n  santoku impact\n  santoku impact v1.2 --depth 2")]
    Impact {
        /// A commit, branch or tag
        #[arg(default_value = "HEAD")]
        revision: String,
        #[command(flatten)]
        flags: SliceFlags,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum TableFormat {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum GraphFormat {
    #[default]
    #[value(alias = "text")]
    Dot,
    Json,
}

/// Reads commands that are typed as one line, with a shell's quoting. Worth keeping between lines.
pub(crate) struct LineParser {
    grammar: clap::Command,
}

impl Command {
    /// How its reply is to be written.
    pub(crate) fn output(&self) -> Output {
        let plain = |is_json: bool| Output { format: is_json.then_some(Format::Json), spans: false };
        match self {
            Self::Ask(ask) => ask.output(),
            Self::Check { output } | Self::Alias { output, .. } => *output,
            Self::Graph { format, .. } => plain(*format == GraphFormat::Json),
            Self::Extract { format, .. } | Self::Compare { format, .. } => plain(*format == TableFormat::Json),
        }
    }
}

impl LineParser {
    pub(crate) fn new() -> Self {
        let root = clap::Command::new("santoku").no_binary_name(true).subcommand_required(true);
        let grammar = Command::augment_subcommands(root)
            .disable_help_subcommand(true)
            .disable_help_flag(true)
            .color(clap::ColorChoice::Never);
        Self { grammar }
    }

    /// Its subcommands, with their descriptions and flags, are what can be typed.
    pub(crate) fn grammar(&self) -> &clap::Command {
        &self.grammar
    }

    /// The error is one line.
    pub(crate) fn parse(&mut self, line: &str) -> Result<Command, CommandError> {
        let words = shlex::split(line).ok_or_else(|| CommandError("a quote is not closed".into()))?;
        let parsed = self.grammar.try_get_matches_from_mut(&words);
        parsed.and_then(|matches| Command::from_arg_matches(&matches)).map_err(|error| self.explain(&error, &words))
    }

    fn explain(&self, error: &clap::Error, words: &[String]) -> CommandError {
        let is_project_flag = |word: &&String| ["-p", "-I", "-D", "-U"].iter().any(|flag| word.starts_with(flag));
        let commands = || self.grammar.get_subcommands().map(clap::Command::get_name).collect::<Vec<_>>().join(", ");
        CommandError(match (error.kind(), words.first(), words.iter().find(is_project_flag)) {
            (_, None, _) => format!("no command given; there are {}", commands()),
            (ErrorKind::InvalidSubcommand, Some(word), _) => format!("no command `{word}`; there are {}", commands()),
            (ErrorKind::UnknownArgument, _, Some(flag)) => {
                format!("`{flag}` chooses the program, so give it when starting santoku")
            }
            _ => {
                let text = error.render().to_string();
                let lines =
                    text.lines().take_while(|line| !line.starts_with("Usage:") && !line.starts_with("For more"));
                let words: Vec<_> =
                    lines.flat_map(str::split_whitespace).skip_while(|&word| word == "error:").collect();
                words.join(" ")
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn error(line: &str) -> String {
        LineParser::new().parse(line).unwrap_err().0
    }

    #[test]
    fn minus_repeats_and_quotes_hold_spaces() {
        let parsed = LineParser::new().parse("dice 'a b.c:1' --minus a.c:2 a.c:3 --minus a.c:4:x --spans");
        let Ok(Command::Ask(Ask::Dice { bad: Some(bad), good, flags, .. })) = parsed else { panic!("{parsed:?}") };
        assert_eq!((bad.to_string().as_str(), good.len(), flags.common.output.spans), ("a b.c:1", 3, true));
    }

    #[test]
    fn errors_are_one_helpful_line() {
        assert!(error("").starts_with("no command given; there are slice, ripple"));
        assert!(error("slyce a.c:1").starts_with("no command `slyce`"));
        assert_eq!(error("slice 'a.c:1"), "a quote is not closed");
        assert!(error("slice a.c:1 -DX=1").starts_with("`-DX=1` chooses the program"));
        assert!(error("slice").ends_with("<CRITERION>..."));
        assert!(error("slice a.c:1 --local --ascend-only").contains("cannot be used with"));
        assert!(error("slice a.c:1 --algorithm mixed").contains("summary, reuse, insensitive"));
        assert!(error("chop a.c:1 a.c:2 --algorithm reuse").contains("merged, summary, mixed"));
    }
}
