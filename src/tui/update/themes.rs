//! Trying another theme.

use super::Sequel;
use crate::tui::settings::Settings;

pub(crate) fn use_named(settings: &mut Settings, name: String) -> Sequel {
    // Also after a failure, so that going through the themes does not stop at a broken one.
    settings.theme_name.clone_from(&name);
    match settings.shelf.load(&name) {
        Ok(theme) => {
            settings.theme = theme;
            Sequel::say(format!("Theme {name}; to keep it, put theme = \"{name}\" in config.toml"))
        }
        Err(error) => Sequel::complain(error),
    }
}

pub(crate) fn use_next(settings: &Settings) -> Sequel {
    let names = settings.shelf.names();
    let current = names.iter().position(|name| *name == settings.theme_name);
    Sequel::UseTheme(names[current.map_or(0, |index| (index + 1) % names.len())].clone())
}
