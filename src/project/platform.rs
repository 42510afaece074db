//! Tells from a path what a file or a header is for: another operating system than the target's, or tests.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Flags;

/// The words that trees and SDKs name files with, and the systems, as Rust names them, that have such files.
const SYSTEMS: &[(&str, &[&str])] = &[
    ("win win32 win64 w32 windows winsock winsock2 wince msvc mingw", &["windows"]),
    ("unix posix", &["linux", "android", "macos", "freebsd", "netbsd", "openbsd", "dragonfly", "solaris", "illumos"]),
    ("linux", &["linux", "android"]),
    ("android", &["android"]),
    ("darwin macos macosx osx apple mach", &["macos"]),
    ("bsd", &["macos", "freebsd", "netbsd", "openbsd", "dragonfly"]),
    ("freebsd", &["freebsd"]),
    ("netbsd", &["netbsd"]),
    ("openbsd", &["openbsd"]),
    ("solaris sunos illumos", &["solaris", "illumos"]),
    ("aix amiga cygwin dos emscripten haiku hpux hurd ibmi msdos os2 os390 os400 qnx vms vxworks wasi zos", &[]),
];

const TEST_WORDS: [&str; 9] =
    ["test", "tests", "testing", "testsuite", "unittest", "unittests", "fuzz", "fuzzer", "fuzzers"];

pub(crate) fn is_test(path: &str) -> bool {
    let mut words = path.split(|character: char| !character.is_alphanumeric());
    words.any(|word| TEST_WORDS.iter().any(|it| it.eq_ignore_ascii_case(word)))
}

impl Flags {
    pub(crate) fn is_for_another_system(&self, path: &str) -> bool {
        names_system(path, self.target().system()) == Some(false)
    }

    pub(crate) fn is_for_this_system(&self, path: &str) -> bool {
        names_system(path, self.target().system()) == Some(true)
    }
}

/// `None` if it names no system.
fn names_system(path: &str, system: &str) -> Option<bool> {
    static BY_WORD: LazyLock<FxHashMap<&str, &[&str]>> = LazyLock::new(|| {
        SYSTEMS.iter().flat_map(|&(words, systems)| words.split(' ').map(move |word| (word, systems))).collect()
    });
    let path = path.to_ascii_lowercase();
    let is_here = |word: &str| Some(BY_WORD.get(word)?.contains(&system));
    // A folder such as `bsd-compat` brings that system's functions to the others.
    let emulates = |folder: &str| {
        folder.split_once(['-', '_']).is_some_and(|(of, rest)| rest == "compat" && is_here(of).is_some())
    };
    if path.rsplit('/').skip(1).any(emulates) {
        return None;
    }
    // The last name decides: `unix/aix.c` is for AIX alone.
    path.rsplit(|character: char| !character.is_ascii_alphanumeric()).find_map(is_here)
}

#[cfg(test)]
mod tests {
    use super::names_system;

    #[test]
    fn the_last_system_that_a_path_names_decides() {
        for path in ["src/Win32/thread.c", "os_w32.c", "unix/aix-common.c", "windows.h"] {
            assert_eq!(names_system(path, "linux"), Some(false), "{path}");
        }
        for path in ["src/window.c", "unix/fs.c", "win/../linux.c", "main.c", "openbsd-compat/bsd-misc.c"] {
            assert_ne!(names_system(path, "linux"), Some(false), "{path}");
        }
    }
}
