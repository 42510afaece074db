//! Many questions of one build.

use std::io::{self, BufRead, Write};
use std::path::Path;

use super::{CliError, json};
use crate::command::{CommandError, LineParser};
use crate::workspace::Snapshot;

/// Every line gets a reply, an empty one too, so that a script can pair them up.
pub(super) fn serve(snapshot: &Snapshot, working_directory: &Path, out: &mut impl Write) -> Result<(), CliError> {
    let mut parser = LineParser::new();
    for line in io::stdin().lock().split(b'\n') {
        let line = line.map_err(|error| CommandError(format!("cannot read the next command: {error}")))?;
        let command = parser.parse(String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').trim_end());
        let spans = command.as_ref().is_ok_and(|command| command.output().spans);
        json::write(out, &command.and_then(|command| command.run(snapshot, working_directory)), spans)?;
        out.flush()?;
    }
    Ok(())
}
