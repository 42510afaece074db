//! Starts the user's editor at a line. No shell is involved, so a file's name is never more than a name.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

/// Waits until the editor is done. `path` is absolute, and so cannot be taken for a flag.
pub(super) fn edit(path: &Path, line: u32) -> Result<(), String> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|value| !value.trim().is_empty());
    let editor = chosen.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into());
    let words = if Path::new(&editor).is_file() { Some(vec![editor.clone()]) } else { shlex::split(&editor) };
    let Some([program, flags @ ..]) = words.as_deref() else {
        return Err(format!("$VISUAL or $EDITOR is not a command: {editor}"));
    };
    match Command::new(program).args(flags).args(place_arguments(program, path, line)).status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("{program} ended with {status}")),
        Err(error) => Err(format!("cannot start {program}: {error}; set $VISUAL or $EDITOR to your editor")),
    }
}

fn place_arguments(program: &str, path: &Path, line: u32) -> Vec<OsString> {
    let mut with_line = path.as_os_str().to_owned();
    with_line.push(format!(":{line}"));
    match Path::new(program).file_stem().and_then(|name| name.to_str()) {
        Some("code" | "code-insiders" | "codium" | "cursor") => vec!["--goto".into(), with_line],
        Some("subl" | "zed" | "hx" | "helix") => vec![with_line],
        Some("kate" | "clion" | "idea") => vec!["--line".into(), line.to_string().into(), path.into()],
        Some("notepad") => vec![path.into()],
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_is_told_the_line_in_its_own_way() {
        let arguments = |program| place_arguments(program, Path::new("/a $(b).c"), 7);
        assert_eq!(arguments("nvim"), ["+7", "/a $(b).c"]);
        assert_eq!(arguments("/usr/bin/code"), ["--goto", "/a $(b).c:7"]);
        assert_eq!(arguments("hx"), ["/a $(b).c:7"]);
    }
}
