//! How one file is compiled, as far as that changes what its code means.

use std::path::{Path, PathBuf};

use super::options::CompilerOptions;
use super::targets::{Directives, Family, Machine, Target};
use crate::base::matches_pattern;

/// Folders are resolved.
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
    /// Those of another machine's C library, where it is installed.
    pub(super) library_folders: Vec<PathBuf>,
    /// `None` for the machine that santoku runs on.
    pub(super) target: Option<Target>,
    pub(super) options: CompilerOptions,
    /// `-D` and `-U`, in order.
    pub(super) macros: Directives,
    /// `-include` and `-imacros` as directives.
    pub(super) forced_includes: String,
    /// The names of functions that may run at any time, in which `*` matches any part.
    pub(super) interrupts: Vec<String>,
}

impl Flags {
    /// The directives that come before the file's first line.
    pub(crate) fn preamble(&self) -> String {
        format!("{}{}{}", self.options.macros(self.target()).0, self.macros.0, self.forced_includes)
    }

    #[cfg(test)]
    pub(crate) fn target_macros(&self) -> String {
        self.target().macros()
    }

    pub(crate) fn machine(&self) -> Machine {
        self.options.machine(self.target())
    }

    /// Whether the user says that this function may run at any time.
    pub(crate) fn is_interrupt(&self, function: &str) -> bool {
        self.interrupts.iter().any(|pattern| matches_pattern(pattern, function))
    }

    pub(super) fn target(&self) -> &Target {
        self.target.as_ref().unwrap_or(Target::host())
    }

    /// The target, unless the installed compiler's macros and headers are its own.
    pub(super) fn other_target(&self) -> Option<&Target> {
        self.target.as_ref().filter(|target| !target.is_host())
    }

    /// Whether the installed compiler's folders are searched as its own. Those of x86 serve all its sizes.
    pub(super) fn uses_host_library(&self) -> bool {
        let host = Target::host();
        self.other_target().is_none_or(|target| {
            let is_kin = [target, host].iter().all(|it| it.family() == Family::X86) && target.system() == host.system();
            is_kin && self.library_folders.is_empty()
        })
    }

    /// Looks for the target's C library under `root`, as cross toolchains and Linux distributions lay it out.
    pub(super) fn find_library(&mut self, root: &Path) {
        let Some(target) = self.other_target().filter(|_| self.library_folders.is_empty()) else { return };
        let homes = [root.join(target.triple()), root.join("lib").join(target.triple())];
        let folders = homes.iter().flat_map(|home| ["include", "libc/usr/include"].map(|folder| home.join(folder)));
        let found = folders.filter(|folder| folder.join("stdlib.h").is_file()).take(1);
        self.library_folders = found.map(|folder| super::disk::real_path(&folder)).collect();
    }

    /// These flags with `stronger` having the last word: its folders come first and its macros last.
    pub(super) fn overridden_by(mut self, stronger: &Self) -> Self {
        self.folders.splice(..0, stronger.folders.iter().cloned());
        self.macros.0.push_str(&stronger.macros.0);
        self.interrupts.extend(stronger.interrupts.iter().cloned());
        if stronger.target.is_some() && stronger.target != self.target {
            (self.target, self.library_folders) = (stronger.target.clone(), stronger.library_folders.clone());
        }
        self
    }

    /// For a target that the user names.
    pub(super) fn set_target(&mut self, target: Target) {
        self.target = Some(target);
        self.find_library(Path::new(INSTALLED));
    }
}

/// Where a distribution installs cross toolchains.
pub(super) const INSTALLED: &str = "/usr";
