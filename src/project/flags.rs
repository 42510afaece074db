//! The compiler flags that change what the preprocessor yields.

use std::path::{Path, PathBuf};

use super::disk::{read_text, real_path};

/// How to preprocess a file. Folders are resolved.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    /// `-iquote`.
    pub(super) quote_folders: Vec<PathBuf>,
    /// `-I`.
    pub(super) folders: Vec<PathBuf>,
    /// `-isystem`.
    pub(super) system_folders: Vec<PathBuf>,
    /// `-idirafter`.
    pub(super) last_folders: Vec<PathBuf>,
    /// `-std`, `-D` and `-U` as directives, in order.
    macros: String,
    /// `-include` and `-imacros` as directives.
    forced_includes: String,
}

impl Flags {
    /// The directives that come before the file's first line.
    pub(crate) fn preamble(&self) -> String {
        format!("{}{}", self.macros, self.forced_includes)
    }

    /// Reads a command line that ran in `directory`. Nothing in it is run, and unknown flags are passed over.
    pub(super) fn from_arguments(arguments: Vec<String>, directory: &Path, notes: &mut Vec<String>) -> Self {
        let is_msvc = arguments.iter().take(2).any(|word| is_msvc_driver(word));
        let mut words = Vec::new();
        flatten(arguments, directory, is_msvc, &mut MAX_RESPONSE_FILES.clone(), &mut words, notes);
        let mut flags = Self::default();
        let mut words = words.iter().map(String::as_str).skip(1);
        while let Some(word) = words.next() {
            let Some(word) = word.strip_prefix('-').or(word.strip_prefix('/').filter(|_| is_msvc)) else { continue };
            match word {
                "ansi" => flags.set_standard("c89"),
                "pthread" => flags.define("_REENTRANT"),
                "funsigned-char" => flags.define("__CHAR_UNSIGNED__"),
                "I-" => {}
                _ => {
                    let Some((option, rest)) = split_option(word, is_msvc) else { continue };
                    let value = if rest.is_empty() { words.next().unwrap_or("") } else { rest };
                    flags.apply(option, value, directory);
                }
            }
        }
        flags
    }

    /// `NAME` or `NAME=VALUE`.
    pub(super) fn define(&mut self, definition: &str) {
        let definition = definition.lines().next().unwrap_or("");
        let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
        // The empty line keeps a backslash at the value's end from swallowing the next directive.
        self.macros.push_str(&format!("#define {name} {value}\n\n"));
    }

    pub(super) fn undefine(&mut self, name: &str) {
        self.macros.push_str(&format!("#undef {}\n\n", name.lines().next().unwrap_or("")));
    }

    /// These flags with `stronger` having the last word: its folders come first and its macros last.
    pub(super) fn overridden_by(mut self, stronger: &Self) -> Self {
        self.folders.splice(..0, stronger.folders.iter().cloned());
        self.macros.push_str(&stronger.macros);
        self
    }

    fn apply(&mut self, option: Setting, value: &str, directory: &Path) {
        let path = || real_path(&directory.join(value.replace('\\', "/")));
        match option {
            Setting::Folder => self.folders.push(path()),
            Setting::QuoteFolder => self.quote_folders.push(path()),
            Setting::SystemFolder => self.system_folders.push(path()),
            Setting::LastFolder => self.last_folders.push(path()),
            Setting::Define => self.define(value),
            Setting::Undefine => self.undefine(value),
            Setting::Standard => self.set_standard(value),
            Setting::Include => {
                // A compiler looks in its working directory first, then along the include path.
                let name = Some(path()).filter(|path| path.is_file()).unwrap_or_else(|| value.into());
                self.forced_includes.push_str(&format!("#include \"{}\"\n", name.display()));
            }
            Setting::Ignored => {}
        }
    }

    fn set_standard(&mut self, standard: &str) {
        let year = standard.trim_start_matches("iso9899:").trim_start_matches("gnu").trim_start_matches('c');
        match year {
            "89" | "90" | "1990" => self.undefine("__STDC_VERSION__"),
            "199409" => self.define("__STDC_VERSION__=199409L"),
            "99" | "9x" | "1999" => self.define("__STDC_VERSION__=199901L"),
            "11" | "1x" | "2011" => self.define("__STDC_VERSION__=201112L"),
            "17" | "18" | "2017" | "2018" => self.define("__STDC_VERSION__=201710L"),
            "23" | "2x" | "2y" | "2024" | "latest" => self.define("__STDC_VERSION__=202311L"),
            _ => return,
        }
        if standard.starts_with("gnu") { self.undefine("__STRICT_ANSI__") } else { self.define("__STRICT_ANSI__") }
    }
}

/// Splits a command as its shell would. `None` if a quote is left open.
pub(super) fn split_command(command: &str) -> Option<Vec<String>> {
    let is_windows = command.split_whitespace().take(4).any(|word| is_msvc_driver(word) || word.contains(":\\"));
    split_words(command, is_windows)
}

/// More than any build uses, so that response files that name each other come to an end.
const MAX_RESPONSE_FILES: usize = 64;

#[derive(Clone, Copy)]
enum Setting {
    Folder,
    QuoteFolder,
    SystemFolder,
    LastFolder,
    Define,
    Undefine,
    Include,
    Standard,
    /// Its value must not be read as a flag.
    Ignored,
}

/// The setting that `word`, without its first dash, names, and the value that is joined to it.
fn split_option(word: &str, is_msvc: bool) -> Option<(Setting, &str)> {
    const COMMON: &[(&str, Setting)] = &[
        ("I", Setting::Folder),
        ("D", Setting::Define),
        ("U", Setting::Undefine),
        ("iquote", Setting::QuoteFolder),
        ("isystem", Setting::SystemFolder),
        ("idirafter", Setting::LastFolder),
        ("include-pch", Setting::Ignored),
        ("include", Setting::Include),
        ("imacros", Setting::Include),
        ("std=", Setting::Standard),
        ("-std", Setting::Standard),
        ("-include-directory-after", Setting::LastFolder),
        ("-include-directory", Setting::Folder),
        ("-include", Setting::Include),
        ("-define-macro", Setting::Define),
        ("-undefine-macro", Setting::Undefine),
        ("Xlinker", Setting::Ignored),
        ("Xassembler", Setting::Ignored),
    ];
    const MSVC: &[(&str, Setting)] = &[
        ("FI", Setting::Include),
        ("external:I", Setting::SystemFolder),
        ("imsvc", Setting::SystemFolder),
        ("std:", Setting::Standard),
    ];
    let mut options = COMMON.iter().chain(MSVC.iter().filter(|_| is_msvc));
    let (setting, rest) = options.find_map(|&(name, setting)| Some((setting, word.strip_prefix(name)?)))?;
    Some((setting, if word.starts_with('-') { rest.strip_prefix('=').unwrap_or(rest) } else { rest }))
}

fn is_msvc_driver(word: &str) -> bool {
    let program = word.trim_matches('"').rsplit(['/', '\\']).next().unwrap_or(word).to_ascii_lowercase();
    matches!(program.trim_end_matches(".exe"), "cl" | "clang-cl")
}

/// On Windows a backslash escapes only a quote.
fn split_words(text: &str, is_windows: bool) -> Option<Vec<String>> {
    if is_windows { shlex::split(&text.replace('\\', "\\\\").replace("\\\\\"", "\\\"")) } else { shlex::split(text) }
}

/// Opens response files and unwraps the flags that are passed through to the preprocessor.
fn flatten(
    arguments: Vec<String>,
    directory: &Path,
    is_msvc: bool,
    files_left: &mut usize,
    words: &mut Vec<String>,
    notes: &mut Vec<String>,
) {
    for argument in arguments {
        if let Some(name) = argument.strip_prefix('@') {
            let Some(fewer) = files_left.checked_sub(1) else { continue };
            *files_left = fewer;
            let text = read_text(&directory.join(name));
            match text.and_then(|text| split_words(&text, is_msvc).ok_or_else(|| "a quote is left open".to_owned())) {
                Ok(inner) => flatten(inner, directory, is_msvc, files_left, words, notes),
                Err(reason) => notes.push(format!("the response file {name} was not read: {reason}")),
            }
        } else if let Some(list) = argument.strip_prefix("-Wp,") {
            words.extend(list.split(',').map(str::to_owned));
        } else if !matches!(argument.as_str(), "-Xclang" | "-Xpreprocessor") {
            words.push(argument);
        }
    }
}
