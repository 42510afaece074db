//! Takes the terminal over, and gives it back on every way out: quitting, a panic, a signal, the editor and Ctrl-Z.

use std::io::{self, BufWriter, Stdout};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, queue};
use etcetera::BaseStrategy;
use ratatui::Frame;
use ratatui::backend::CrosstermBackend;
use terminal_colorsaurus::{QueryOptions, ThemeMode};

use crate::tui::settings::{ColourDepth, Environment};

pub(super) type Terminal = ratatui::Terminal<CrosstermBackend<BufWriter<Stdout>>>;

pub(super) fn environment() -> Environment {
    let variable = |name| std::env::var(name).unwrap_or_default();
    let kind = variable("TERM");
    let has_true_colour = matches!(variable("COLORTERM").as_str(), "truecolor" | "24bit") || kind.ends_with("direct");
    let depth = match () {
        () if has_true_colour || !variable("WT_SESSION").is_empty() => ColourDepth::True,
        () if ["256", "kitty", "alacritty", "ghostty", "foot", "wezterm"].iter().any(|word| kind.contains(word)) => {
            ColourDepth::Indexed
        }
        () => ColourDepth::Sixteen,
    };
    Environment {
        folder: etcetera::choose_base_strategy().ok().map(|places| places.config_dir().join("santoku")),
        depth,
        shuns_colour: std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()),
        has_light_background,
    }
}

/// The terminal starts blank, so its first frame is drawn whole.
pub(super) fn take_over(has_mouse: bool) -> io::Result<Terminal> {
    // The theme decides about colour. Under `NO_COLOR` crossterm would reset the attributes in place of each colour.
    crossterm::style::force_color_output(true);
    terminal::enable_raw_mode()?;
    #[cfg(unix)]
    never_wait_in_a_read()?;
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All))?;
    // Old Windows consoles lack it.
    execute!(io::stdout(), EnableBracketedPaste).ok();
    if has_mouse {
        execute!(io::stdout(), EnableMouseCapture)?;
    }
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

/// A terminal that knows synchronized output shows no half of a frame. In the others, at least the cursor does not
/// dart about while the frame is written.
pub(super) fn draw_at_once(terminal: &mut Terminal, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
    queue!(terminal.backend_mut(), terminal::BeginSynchronizedUpdate, cursor::Hide)?;
    let drawn = terminal.draw(draw).map(drop);
    execute!(terminal.backend_mut(), terminal::EndSynchronizedUpdate).and(drawn)
}

/// Each step is tried, since the terminal may be gone.
pub(super) fn give_back() {
    execute!(io::stdout(), DisableMouseCapture).ok();
    execute!(io::stdout(), DisableBracketedPaste).ok();
    execute!(io::stdout(), LeaveAlternateScreen, cursor::Show).ok();
    terminal::disable_raw_mode().ok();
}

/// A panic on another thread is caught there and shown in the explorer, so its message must not spoil the screen.
pub(super) fn give_back_on_panic() {
    let (report, explorer_thread) = (std::panic::take_hook(), std::thread::current().id());
    std::panic::set_hook(Box::new(move |panic| {
        if std::thread::current().id() == explorer_thread {
            give_back();
            report(panic);
        }
    }));
}

/// By OSC 52, which also works over SSH.
pub(super) fn copy(text: &str) -> io::Result<()> {
    execute!(io::stdout(), CopyToClipboard::to_clipboard_from(text))
}

/// After a sequence that it cannot parse, crossterm reads on without polling, and would hear of no resize until the
/// next key. Leaving raw mode undoes this too.
#[cfg(unix)]
fn never_wait_in_a_read() -> io::Result<()> {
    use std::os::fd::{AsFd, OwnedFd};

    use rustix::termios::{OptionalActions, SpecialCodeIndex, isatty, tcgetattr, tcsetattr};

    let keyboard: OwnedFd = match isatty(io::stdin()) {
        true => io::stdin().as_fd().try_clone_to_owned()?,
        false => std::fs::File::open("/dev/tty")?.into(),
    };
    let mut modes = tcgetattr(&keyboard)?;
    modes.special_codes[SpecialCodeIndex::VMIN] = 0;
    Ok(tcsetattr(&keyboard, OptionalActions::Now, &modes)?)
}

/// A terminal that does not tell its colours says so at once, so only a slow connection is waited for.
fn has_light_background() -> bool {
    match terminal_colorsaurus::theme_mode(QueryOptions::default()) {
        Ok(mode) => mode == ThemeMode::Light,
        Err(_) => std::env::var("COLORFGBG").is_ok_and(|colours| colours.ends_with(";15") || colours.ends_with(";7")),
    }
}
