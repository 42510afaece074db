//! Reads a compiler's command line. Nothing in it is run, and unknown flags are passed over.

use std::path::{Path, PathBuf};

use crate::project::disk::{read_text, real_path};
use crate::project::flags::{Flags, INSTALLED};
use crate::project::targets::{ByteOrder, Compiler, Family, Target};

/// More than any build uses, so that response files that name each other come to an end.
const MAX_RESPONSE_FILES: usize = 64;

/// What a command says.
#[derive(Clone, Default)]
pub(super) struct FlagReading {
    pub(super) flags: Flags,
    pub(super) response_files: Vec<PathBuf>,
    /// What of it could not be honoured.
    pub(super) faults: Vec<String>,
}

/// `arguments` ran in `directory`.
pub(super) fn read(arguments: Vec<String>, directory: &Path) -> FlagReading {
    let compiler = Compiler::of(&arguments);
    let mut reader =
        FlagReader { directory, is_msvc: compiler.is_microsofts(), triple: None, reading: FlagReading::default() };
    let mut words = Vec::new();
    reader.flatten(arguments, &mut words);
    let mut rest = words.iter().map(String::as_str).skip(1);
    while let Some(word) = rest.next() {
        reader.flag(word, &mut rest);
    }
    let FlagReader { triple, mut reading, .. } = reader;
    let named = match triple {
        Some(triple) => Target::parse(&triple).map(Some).map_err(|_| triple),
        None => compiler.target(),
    };
    match named {
        Ok(named) => {
            let is_named = named.is_some();
            let target = words.iter().fold(named.unwrap_or_else(|| Target::host().clone()), |it, word| vary(it, word));
            reading.flags.target = Some(target).filter(|target| is_named || !target.is_host());
        }
        Err(triple) => reading.faults.push(format!(
            "the target {triple} is not known, so sizes and macros are this machine's; --target names a like one"
        )),
    }
    for root in compiler.installation().into_iter().chain([INSTALLED.into()]) {
        reading.flags.find_library(&root);
    }
    reading
}

/// Splits a command as its shell would. `None` if a quote is left open.
pub(super) fn split(command: &str) -> Option<Vec<String>> {
    let is_on_windows = |word: &str| Compiler::of(&[word.to_owned()]).is_microsofts() || word.contains(":\\");
    split_words(command, command.split_whitespace().take(4).any(is_on_windows))
}

struct FlagReader<'a> {
    directory: &'a Path,
    is_msvc: bool,
    triple: Option<String>,
    reading: FlagReading,
}

#[derive(Clone, Copy)]
enum OptionKind {
    Folder,
    QuoteFolder,
    SystemFolder,
    LastFolder,
    SystemRoot,
    Define,
    Undefine,
    Include,
    Standard,
    Target,
    /// Its value must not be read as a flag.
    Ignored,
}

impl FlagReader<'_> {
    fn flag<'w>(&mut self, word: &'w str, rest: &mut impl Iterator<Item = &'w str>) {
        let Some(word) = word.strip_prefix('-').or(word.strip_prefix('/').filter(|_| self.is_msvc)) else { return };
        let flags = &mut self.reading.flags;
        match word {
            "pthread" => flags.macros.define("_REENTRANT"),
            "I-" => {}
            _ if self.is_msvc && flags.options.read_microsofts(word) || flags.options.read(word) => {}
            _ if let Some((kind, joined)) = split_option(word, self.is_msvc) => {
                self.apply(kind, if joined.is_empty() { rest.next().unwrap_or("") } else { joined });
            }
            _ => {}
        }
    }

    fn apply(&mut self, kind: OptionKind, value: &str) {
        let (flags, directory) = (&mut self.reading.flags, self.directory);
        let path = || real_path(&directory.join(value.replace('\\', "/")));
        match kind {
            OptionKind::Folder => flags.folders.push(path()),
            OptionKind::QuoteFolder => flags.quote_folders.push(path()),
            OptionKind::SystemFolder => flags.system_folders.push(path()),
            OptionKind::LastFolder => flags.last_folders.push(path()),
            OptionKind::SystemRoot => {
                let folders = ["usr/include", "include"].map(|folder| path().join(folder));
                flags.library_folders = folders.into_iter().filter(|folder| folder.is_dir()).collect();
            }
            OptionKind::Define => flags.macros.define(value),
            OptionKind::Undefine => flags.macros.undefine(value),
            OptionKind::Standard => flags.options.set_standard(value),
            OptionKind::Target => self.triple = Some(value.to_owned()),
            OptionKind::Include => {
                // A compiler looks in its working directory first, then along the include path.
                let name = Some(path()).filter(|path| path.is_file()).unwrap_or_else(|| value.into());
                flags.forced_includes.push_str(&format!("#include \"{}\"\n", name.display()));
            }
            OptionKind::Ignored => {}
        }
    }

    /// Opens response files and unwraps the flags that are passed through to the preprocessor.
    fn flatten(&mut self, arguments: Vec<String>, words: &mut Vec<String>) {
        for argument in arguments {
            if let Some(name) = argument.strip_prefix('@') {
                if self.reading.response_files.len() == MAX_RESPONSE_FILES {
                    continue;
                }
                let path = real_path(&self.directory.join(name));
                let split = |text: String| split_words(&text, self.is_msvc).ok_or("a quote is left open".to_owned());
                let inner = read_text(&path).and_then(split);
                self.reading.response_files.push(path);
                match inner {
                    Ok(inner) => self.flatten(inner, words),
                    Err(reason) => self.reading.faults.push(format!("the response file {name} was not read: {reason}")),
                }
            } else if let Some(list) = argument.strip_prefix("-Wp,") {
                words.extend(list.split(',').map(str::to_owned));
            } else if !matches!(argument.as_str(), "-Xclang" | "-Xpreprocessor") {
                words.push(argument);
            }
        }
    }
}

/// The target after a flag that picks another machine of its family.
fn vary(target: Target, word: &str) -> Target {
    match word {
        "-m32" | "-m16" => target.with_architecture(&[(Family::X86, "i686-*"), (Family::Powerpc, "powerpc-*")]),
        "-m64" => target.with_architecture(&[(Family::X86, "x86_64-*"), (Family::Powerpc, "powerpc64-*")]),
        "-mx32" => target.with_architecture(&[(Family::X86, "x86_64-linux-gnux32")]),
        "-mbig-endian" | "-EB" => target.with_byte_order(ByteOrder::Big),
        "-mlittle-endian" | "-EL" => target.with_byte_order(ByteOrder::Little),
        "-mstm8" => Target::parse("stm8").unwrap_or(target),
        _ if word.starts_with("-march=rv32") => target.with_architecture(&[(Family::Riscv, "riscv32-*")]),
        _ if word.starts_with("-march=rv64") => target.with_architecture(&[(Family::Riscv, "riscv64-*")]),
        _ => target,
    }
}

/// The kind of option that `word`, without its first dash, names, and the value that is joined to it.
fn split_option(word: &str, is_msvc: bool) -> Option<(OptionKind, &str)> {
    const COMMON: &[(&str, OptionKind)] = &[
        ("I", OptionKind::Folder),
        ("D", OptionKind::Define),
        ("U", OptionKind::Undefine),
        ("iquote", OptionKind::QuoteFolder),
        ("isystem", OptionKind::SystemFolder),
        ("idirafter", OptionKind::LastFolder),
        ("isysroot", OptionKind::SystemRoot),
        ("-sysroot", OptionKind::SystemRoot),
        ("include-pch", OptionKind::Ignored),
        ("include", OptionKind::Include),
        ("imacros", OptionKind::Include),
        ("-preinclude", OptionKind::Include),
        ("std=", OptionKind::Standard),
        ("-std-", OptionKind::Standard),
        ("-std", OptionKind::Standard),
        ("target-", OptionKind::Ignored),
        ("target", OptionKind::Target),
        ("-target", OptionKind::Target),
        ("triple", OptionKind::Target),
        ("-include-directory-after", OptionKind::LastFolder),
        ("-include-directory", OptionKind::Folder),
        ("-include", OptionKind::Include),
        ("-define-macro", OptionKind::Define),
        ("-undefine-macro", OptionKind::Undefine),
        ("Xlinker", OptionKind::Ignored),
        ("Xassembler", OptionKind::Ignored),
    ];
    const MSVC: &[(&str, OptionKind)] = &[
        ("FI", OptionKind::Include),
        ("external:I", OptionKind::SystemFolder),
        ("imsvc", OptionKind::SystemFolder),
        ("std:", OptionKind::Standard),
    ];
    let mut options = COMMON.iter().chain(MSVC.iter().filter(|_| is_msvc));
    let (kind, rest) = options.find_map(|&(name, kind)| Some((kind, word.strip_prefix(name)?)))?;
    Some((kind, if word.starts_with('-') { rest.strip_prefix('=').unwrap_or(rest) } else { rest }))
}

/// On Windows a backslash escapes only a quote.
fn split_words(text: &str, is_windows: bool) -> Option<Vec<String>> {
    if is_windows { shlex::split(&text.replace('\\', "\\\\").replace("\\\\\"", "\\\"")) } else { shlex::split(text) }
}
