//! What a compiler's name tells. It is never run.

use std::path::{Path, PathBuf};

use super::Target;

/// Programs that start the compiler which follows them.
const LAUNCHERS: &[&str] = &["ccache", "sccache", "distcc", "icecc", "buildcache", "env", "nice", "time"];

/// Compilers whose names hold no triple.
const VENDORS: &[(&str, &str)] = &[
    ("cl clang-cl", "x86_64-pc-windows-msvc"),
    ("armcc armclang iccarm armcl tiarmclang", "arm-none-eabi"),
    ("iccavr", "avr"),
    ("icc430 cl430", "msp430-elf"),
    ("iccriscv", "riscv32-unknown-elf"),
    ("iccstm8", "stm8"),
    ("icc8051", "mcs51"),
    ("c51 cx51", "mcs51-keil"),
    ("sdcc", "mcs51-sdcc"),
    ("xc8 xc8-cc picc picc18", "pic"),
    ("xc32-gcc", "mipsel-none-elf"),
    ("emcc", "wasm32-unknown-emscripten"),
];

pub(in crate::project) struct Compiler {
    /// With forward slashes.
    path: String,
    /// In lower case, without `.exe` or a version.
    name: String,
    has_microsofts_flags: bool,
}

impl Compiler {
    /// The one that a command line starts.
    pub(in crate::project) fn of(arguments: &[String]) -> Self {
        let mut programs = arguments.iter().filter(|word| !word.contains('=')).map(|word| word.replace('\\', "/"));
        let path = programs.find(|path| !LAUNCHERS.contains(&plain_name(path).as_str())).unwrap_or_default();
        let name = plain_name(&path);
        let is_told = arguments.iter().any(|word| word == "--driver-mode=cl");
        Self { has_microsofts_flags: is_told || matches!(name.as_str(), "cl" | "clang-cl"), path, name }
    }

    pub(in crate::project) fn is_microsofts(&self) -> bool {
        self.has_microsofts_flags
    }

    /// `None` for this machine. The error is a triple that is not known.
    pub(in crate::project) fn target(&self) -> Result<Option<Target>, String> {
        let path = self.path.to_lowercase();
        let vendor = VENDORS.iter().find(|(names, _)| names.split(' ').any(|name| name == self.name));
        let triple = match (vendor, self.name.rsplit_once('-')) {
            _ if path.ends_with("/x86/cl.exe") => "i686-pc-windows-msvc",
            _ if path.ends_with("/arm64/cl.exe") => "aarch64-pc-windows-msvc",
            (Some(&(_, triple)), _) => triple,
            (None, Some((triple, "gcc" | "cc" | "clang" | "g++" | "c++" | "clang++"))) => triple,
            _ => return Ok(None),
        };
        match Target::parse(triple) {
            Ok(target) => Ok(Some(target)),
            // A wrapper, such as `musl-gcc`.
            Err(_) if !triple.contains('-') => Ok(None),
            Err(_) => Err(triple.to_owned()),
        }
    }

    /// The folder that holds its `bin`.
    pub(in crate::project) fn installation(&self) -> Option<PathBuf> {
        let folder = Path::new(&self.path).parent().filter(|it| it.is_absolute() && it.ends_with("bin"))?;
        Some(folder.parent()?.to_owned())
    }
}

fn plain_name(path: &str) -> String {
    let name = path.rsplit('/').next().unwrap_or(path).trim_matches('"').to_lowercase();
    let mut name = name.trim_end_matches(".exe");
    let is_edition = |word: &str| matches!(word, "posix" | "win32") || word.starts_with(|it: char| it.is_ascii_digit());
    while let Some((start, _)) = name.rsplit_once('-').filter(|&(_, last)| is_edition(last)) {
        name = start;
    }
    name.to_owned()
}

#[cfg(test)]
mod tests {
    use super::Compiler;

    #[test]
    fn a_name_tells_the_machine() {
        for (command, triple) in [
            ("ccache /opt/bin/arm-none-eabi-gcc-12.2.1 -c", Some("arm-none-eabi")),
            ("x86_64-w64-mingw32-gcc-win32", Some("x86_64-w64-mingw32")),
            ("C:\\VC\\bin\\Hostx64\\x86\\CL.exe", Some("i686-pc-windows-msvc")),
            ("env LANG=C iccarm.exe", Some("arm-none-eabi")),
            ("musl-gcc", None),
            ("/usr/bin/clang-15", None),
        ] {
            let words: Vec<String> = command.split(' ').map(str::to_owned).collect();
            let target = Compiler::of(&words).target().unwrap();
            assert_eq!(target.as_ref().map(|target| target.triple()), triple, "{command}");
        }
    }
}
