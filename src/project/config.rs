//! Reads `santoku.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use toml::Spanned;

use super::ProjectError;
use super::disk::{Disk, read_text, real_path};
use super::flags::Flags;
use super::targets::Target;

pub(super) const FILE_NAME: &str = "santoku.toml";

const SETTINGS: &[&str] = &["includes", "defines", "undefines", "excludes", "main", "target", "interrupts"];

/// The settings of one tree.
pub(super) struct Config {
    pub(super) flags: Flags,
    pub(super) models: BTreeMap<String, Vec<String>>,
    /// For each of the models, its file and line.
    pub(super) model_places: BTreeMap<String, String>,
    /// With the place that names it.
    pub(super) main: Option<(PathBuf, String)>,
    excludes: Gitignore,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    includes: Vec<Spanned<String>>,
    defines: Vec<Spanned<String>>,
    undefines: Vec<Spanned<String>>,
    excludes: Vec<Spanned<String>>,
    main: Option<Spanned<String>>,
    target: Option<Spanned<String>>,
    interrupts: Vec<Spanned<String>>,
    models: BTreeMap<Spanned<String>, Spanned<toml::Value>>,
}

impl Config {
    /// The settings in `folder`, which are empty where it has no such file.
    pub(super) fn read(folder: &Path, disk: &Disk, notes: &mut Vec<String>) -> Result<Self, ProjectError> {
        let path = folder.join(FILE_NAME);
        let name = disk.name(&path);
        let text = if path.exists() { read_text(&path) } else { Ok(String::new()) };
        let text = text.map_err(|reason| ProjectError(format!("{name}: {reason}")))?;
        let place = |offset: usize| format!("{name}:{}", text.bytes().take(offset).filter(|&b| b == b'\n').count() + 1);
        let mistake = |offset: usize, message: &str| ProjectError(format!("{}: {message}", place(offset)));
        let written: Written = toml::from_str(&text)
            .map_err(|error| mistake(error.span().map_or(0, |span| span.start), error.message()))?;

        let mut flags = Flags::default();
        for include in &written.includes {
            let resolved = real_path(&folder.join(include.get_ref().replace('\\', "/")));
            if !resolved.is_dir() {
                notes.push(format!("{}: there is no folder {}", place(include.span().start), include.get_ref()));
            }
            flags.folders.push(resolved);
        }
        for setting in written.defines.iter().chain(&written.undefines) {
            check_macro(setting.get_ref()).map_err(|message| mistake(setting.span().start, &message))?;
        }
        written.defines.iter().for_each(|definition| flags.macros.define(definition.get_ref()));
        written.undefines.iter().for_each(|name| flags.macros.undefine(name.get_ref()));
        if let Some(triple) = &written.target {
            flags.set_target(Target::parse(triple.get_ref()).map_err(|error| mistake(triple.span().start, &error))?);
        }
        for pattern in &written.interrupts {
            let checked = check_function_pattern(pattern.get_ref());
            flags.interrupts.push(checked.map_err(|message| mistake(pattern.span().start, &message))?);
        }

        let (mut models, mut model_places) = (BTreeMap::new(), BTreeMap::new());
        for (function, effects) in written.models {
            let (start, function) = (function.span().start, function.into_inner());
            let hint = match SETTINGS.contains(&function.as_str()) {
                true => format!(": `{function}` is read as a function's model, since it stands below [models]"),
                false => String::new(),
            };
            let effects = effects.into_inner().try_into();
            let effects =
                effects.map_err(|error: toml::de::Error| format!("{}{hint}: {}", place(start), error.message()));
            models.insert(function.clone(), effects.map_err(ProjectError)?);
            model_places.insert(function, format!("{}{hint}", place(start)));
        }

        let mut excludes = GitignoreBuilder::new(folder);
        for pattern in &written.excludes {
            let line = pattern.get_ref().strip_prefix('.').filter(|rest| rest.starts_with('/'));
            let added = excludes.add_line(None, line.unwrap_or(pattern.get_ref()));
            added.map_err(|error| mistake(pattern.span().start, &error.to_string()))?;
        }
        let excludes = excludes.build().map_err(|error| ProjectError(format!("{name}: {error}")))?;
        let main = written.main.map(|main| (folder.join(main.get_ref().replace('\\', "/")), place(main.span().start)));
        Ok(Self { flags, models, model_places, main, excludes })
    }

    pub(super) fn excludes(&self, file: &Path) -> bool {
        file.starts_with(self.excludes.path()) && self.excludes.matched_path_or_any_parents(file, false).is_ignore()
    }
}

/// Whether `setting` starts with a macro's name, as in `NAME`, `NAME=VALUE` or `NAME(x)=VALUE`.
pub(super) fn check_macro(setting: &str) -> Result<(), String> {
    let name = setting.split(['=', '(']).next().unwrap_or("");
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|character| character.is_alphanumeric() || matches!(character, '_' | '$'));
    if is_name { Ok(()) } else { Err(format!("`{setting}` does not name a macro: write NAME or NAME=VALUE")) }
}

/// A function's name, in which `*` may stand for any part.
pub(crate) fn check_function_pattern(pattern: &str) -> Result<String, String> {
    let is_name =
        !pattern.is_empty() && pattern.chars().all(|it| it.is_alphanumeric() || matches!(it, '_' | '$' | '*'));
    if is_name { Ok(pattern.into()) } else { Err(format!("`{pattern}` is no function's name; `*` matches any part")) }
}
