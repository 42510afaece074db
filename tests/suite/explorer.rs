//! The explorer in a real pseudo-terminal.

use std::fs;
use std::time::Duration;

use tempfile::TempDir;
use vt100::{Color, MouseProtocolMode};

use crate::pseudo_terminal::{PseudoTerminal, SANTOKU, command};
use crate::santoku::santoku;

const PROGRAM: &str = "\
int main(int argc, char **argv)
{
    int used = argc;
    int idle = 2;
    return used;
}
";

fn folder() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("main.c"), PROGRAM).unwrap();
    folder
}

fn open(folder: &TempDir, variables: &[(&str, &str)]) -> PseudoTerminal {
    let mut command = command(SANTOKU, folder.path());
    variables.iter().for_each(|(name, value)| command.env(name, value));
    PseudoTerminal::start(command, 80, 24)
}

#[test]
fn a_click_slices_a_save_is_followed_and_quitting_restores_the_terminal() {
    let folder = folder();
    let mut terminal = open(&folder, &[]);
    terminal.click("used;").wait_for("5 ▌     return used;").wait_for("3 ▌     int used").wait_for("4       int idle");
    assert!(!terminal.is_restored() && !terminal.screen().hide_cursor());

    let draft = folder.path().join("main.c.new");
    fs::write(&draft, PROGRAM.replace("    return", "    used += idle;\n    return")).unwrap();
    fs::rename(draft, folder.path().join("main.c")).unwrap();
    terminal.wait_for("4 ▌     int idle").wait_for("used main.c:6").resize(180, 40).wait_for("Results");

    assert!(terminal.send("q").finish().success());
    assert!(terminal.is_restored());
}

#[test]
fn a_burst_of_input_is_read_to_its_end() {
    let wheel = "\x1b[<65;40;5M".repeat(300);
    open(&folder(), &[]).wait_for("return used").send(&format!("{wheel}:5\r")).wait_for(" 5:5 ");
}

#[test]
fn signals_restore_the_terminal() {
    for signal in ["TERM", "HUP", "INT"] {
        let folder = folder();
        let mut terminal = open(&folder, &[]);
        assert!(terminal.wait_for("return used").signal(signal).finish().signal().is_some(), "{signal}");
        assert!(terminal.is_restored(), "{signal}");
    }
}

#[test]
fn ctrl_z_leaves_the_terminal_to_the_shell_until_it_resumes() {
    let folder = folder();
    let mut shell = command("sh", folder.path());
    // The inner shell stands for a script that starts the explorer.
    shell.args(["-mc", "sh -c '\"$0\"; exit' \"$0\"; echo stopped; read line; fg", SANTOKU]);
    let mut terminal = PseudoTerminal::start(shell, 80, 24);
    assert!(terminal.wait_for("return used").send("\x1a").wait_for("stopped").is_restored());
    terminal.send("\n").click("used;").wait_for("SLICE");
    assert!(terminal.send("q").finish().success());
}

#[test]
fn the_editor_gets_the_line_and_the_keys_and_the_view_follows_its_edit() {
    let folder = folder();
    let script = "echo \"editing $1\"; read line; { echo \"$line\"; cat \"$2\"; } > new; mv new \"$2\"";
    fs::write(folder.path().join("edit.sh"), script).unwrap();
    let mut terminal = open(&folder, &[("VISUAL", "sh edit.sh"), ("EDITOR", "false")]);
    assert!(terminal.click("used;").wait_for("SLICE").send("e").wait_for("editing +5").is_restored());
    terminal.send("/* typed there */\n").wait_for("1   /* typed there */").wait_for("6 ▌     return used;");
}

#[test]
fn an_editor_that_is_missing_is_reported() {
    let folder = folder();
    open(&folder, &[("EDITOR", "./absent")]).wait_for("return used").send("e").wait_for("cannot start ./absent");
}

#[test]
fn the_place_is_copied_by_osc_52() {
    // "main.c:1:5" in base 64.
    open(&folder(), &[]).wait_for("return used").send("y").wait_for_bytes("\x1b]52;c;bWFpbi5jOjE6NQ==\x1b\\");
}

#[test]
fn colours_suit_the_terminal() {
    let background = |variables: &[(&str, &str)]| {
        let folder = folder();
        open(&folder, variables).wait_for("? help").screen().cell(15, 40).unwrap().bgcolor()
    };
    assert!(matches!(background(&[]), Color::Rgb(..0x40, _, _)));
    assert!(matches!(background(&[("COLORFGBG", "0;15")]), Color::Rgb(0xc0.., _, _)));
    assert!(matches!(background(&[("COLORTERM", "")]), Color::Idx(16..)));
    assert_eq!(background(&[("NO_COLOR", "1")]), Color::Default);
}

#[test]
fn a_terminal_far_away_is_given_time_to_tell_its_colours() {
    let (folder, colours) = (folder(), "\x1b]10;rgb:0000/0000/0000\x07\x1b]11;rgb:ffff/ffff/ffff\x07");
    let mut terminal = open(&folder, &[]).replying(Duration::from_millis(120), colours);
    assert!(matches!(terminal.wait_for("? help").screen().cell(15, 40).unwrap().bgcolor(), Color::Rgb(0xc0.., _, _)));
}

#[test]
fn a_resize_is_drawn_after_a_sequence_that_means_nothing() {
    let folder = folder();
    let mut terminal = open(&folder, &[]);
    terminal.click("used;").wait_for("SLICE").send(":5\r\x1b[").wait_for(" 5:5 ").send("99;99;99z");
    terminal.resize(180, 40).wait_for("Results");
}

#[test]
fn control_with_punctuation_can_be_bound() {
    for (key, byte) in
        [("ctrl-]", "\x1d"), ("ctrl-\\", "\x1c"), ("ctrl-/", "\x1f"), ("ctrl-_", "\x1f"), ("ctrl-6", "\x1e")]
    {
        let folder = folder();
        fs::create_dir(folder.path().join("santoku")).unwrap();
        fs::write(folder.path().join("santoku/config.toml"), format!("[keys]\n'{key}' = 'quit'\n")).unwrap();
        assert!(open(&folder, &[]).wait_for("return used").send(byte).finish().success(), "{key}");
    }
}

#[test]
fn a_late_answer_about_the_terminals_colours_is_not_taken_for_keys() {
    let folder = folder();
    let mut terminal = open(&folder, &[("EDITOR", "./absent")]);
    terminal.wait_for("return used").send("\x1b]11;rgb:eeee/ffff/dddd\x07\x1b]10;rgb:eeee/ffff/0000\x1b\\:5\r");
    assert!(!terminal.wait_for(" 5:5 ").has_written("absent"));
}

#[test]
fn the_config_file_is_read_and_a_mistake_in_it_is_named() {
    let folder = folder();
    let config = folder.path().join("santoku/config.toml");
    fs::create_dir(config.parent().unwrap()).unwrap();
    fs::write(&config, "mouse = false\n").unwrap();
    assert_eq!(open(&folder, &[]).wait_for("return used").screen().mouse_protocol_mode(), MouseProtocolMode::None);

    fs::write(&config, "mouse = false\ntheme = 3\n").unwrap();
    assert_eq!(open(&folder, &[]).wait_for("config.toml:2: ").finish().exit_code(), 1);
}

#[test]
fn a_folder_without_c_is_reported_on_a_restored_terminal() {
    let empty = TempDir::new().unwrap();
    let mut terminal = open(&empty, &[]);
    assert_eq!(terminal.finish().exit_code(), 1);
    assert!(terminal.is_restored() && terminal.screen().contents().contains("error:"));
}

#[test]
fn without_a_terminal_it_points_to_the_commands() {
    let output = santoku(folder().path()).output().unwrap();
    assert!(!output.status.success() && output.stdout.is_empty());
    assert!(String::from_utf8_lossy(&output.stderr).contains("santoku slice"));
}
