//! The user's choices: the config file, themes and keys.

mod document;
mod keys;
mod text_mate;
mod theme;

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use toml::Spanned;

use document::Document;
pub(crate) use keys::{Keymap, Keystroke, spell};
#[cfg(test)]
pub(crate) use theme::ROLES;
pub(crate) use theme::{ColourDepth, Role, Theme, ThemeShelf};

use super::action::UserAction;
use crate::query::Basis;

pub(crate) struct Settings {
    /// What a new view shows.
    pub(crate) basis: Basis,
    pub(crate) keymap: Keymap,
    pub(crate) mouse: bool,
    pub(crate) tab_width: usize,
    pub(crate) theme: Theme,
    pub(crate) theme_name: String,
    pub(crate) shelf: ThemeShelf,
}

/// What the settings depend on besides the config file.
pub(crate) struct Environment {
    /// Holds `config.toml` and `themes/`.
    pub(crate) folder: Option<PathBuf>,
    pub(crate) depth: ColourDepth,
    /// `NO_COLOR` is set.
    pub(crate) shuns_colour: bool,
    /// Asks the terminal, so it is called only where the answer matters.
    pub(crate) has_light_background: fn() -> bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct ConfigFile {
    theme: Option<Spanned<String>>,
    #[serde(default)]
    answers: Answers,
    mouse: Option<bool>,
    tab_width: Option<Spanned<usize>>,
    #[serde(default)]
    keys: BTreeMap<String, Spanned<String>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Answers {
    #[default]
    Likely,
    Whole,
}

impl Settings {
    /// The error names the file and line of the mistake.
    pub(crate) fn load(environment: &Environment) -> Result<Self, String> {
        let path = environment.folder.as_ref().map(|folder| folder.join("config.toml")).filter(|path| path.exists());
        let document = match path {
            Some(path) => Document::read(&path)?,
            None => Document { name: String::new(), text: String::new() },
        };
        let file: ConfigFile = document.parse()?;

        let tab_width = match &file.tab_width {
            Some(width) if (1..=16).contains(width.get_ref()) => *width.get_ref(),
            Some(width) => return Err(document.blame(width.span(), "`tab-width` must be from 1 to 16")),
            None => 4,
        };
        let folder = environment.folder.as_ref().map(|folder| folder.join("themes"));
        let shelf = ThemeShelf { folder, depth: environment.depth };
        let theme_name = match file.theme.as_ref().filter(|name| name.get_ref() != "auto") {
            Some(name) if shelf.names().contains(name.get_ref()) => name.get_ref().clone(),
            Some(name) => return Err(document.blame(name.span(), &shelf.unknown(name.get_ref()))),
            None => environment.automatic_theme().to_owned(),
        };
        Ok(Self {
            basis: if file.answers == Answers::Likely { Basis::Likely } else { Basis::Whole },
            keymap: file.keymap(&document)?,
            mouse: file.mouse.unwrap_or(true),
            tab_width,
            theme: shelf.load(&theme_name)?,
            theme_name,
            shelf,
        })
    }
}

impl Environment {
    fn automatic_theme(&self) -> &'static str {
        match self.depth {
            _ if self.shuns_colour => "no-colour",
            ColourDepth::Sixteen => "16-colour",
            _ if (self.has_light_background)() => "light",
            _ => "dark",
        }
    }
}

impl ConfigFile {
    fn keymap(&self, document: &Document) -> Result<Keymap, String> {
        let mut keymap = Keymap::default();
        for (keys, name) in &self.keys {
            let blame = |error: String| document.blame(name.span(), &error);
            let action = match name.get_ref().as_str() {
                "none" => None,
                name => Some(UserAction::named(name).ok_or_else(|| {
                    blame(format!("`{name}` is not an action; `:` and Tab in the explorer list them"))
                })?),
            };
            keymap.bind(Keystroke::parse_sequence(keys).map_err(blame)?, action);
        }
        Ok(keymap)
    }
}
