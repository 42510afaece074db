//! Builds and preloads `last_words.c`, and reads the stacks that it leaves.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A function that a process was still in when it ended.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct StackFrame {
    pub(super) function: String,
    /// Known only with debugging information.
    pub(super) place: Option<(PathBuf, u32)>,
    pub(super) stop: LastStop,
}

/// How a function was left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum LastStop {
    /// At a call that is declared never to return, such as `abort()`.
    Foreseen,
    /// At a call of another function that has counters.
    InCall,
    /// In the middle of its own code, or of the C library's.
    Sudden,
}

const STACKS: &str = "stacks";

/// The error says why a crash will leave no counters.
pub(super) fn preload(command: &mut Command, scratch: &Path) -> Result<(), String> {
    if !cfg!(target_os = "linux") {
        return Err("that works only on Linux".into());
    }
    let (source, library) = (scratch.join("last_words.c"), scratch.join("last_words.so"));
    if library.to_string_lossy().contains([' ', ':']) {
        return Err("the path in TMPDIR has a blank or a colon".into());
    }
    std::fs::write(&source, include_str!("last_words.c")).map_err(|error| error.to_string())?;
    let builds = |compiler: &&str| {
        let mut build = Command::new(compiler);
        build.args(["-w", "-O1", "-fno-builtin", "-shared", "-fPIC", "-static-libgcc", "-pthread", "-o"]);
        build.args([&library, &source]).arg("-ldl").output().is_ok_and(|output| output.status.success())
    };
    ["cc", "gcc", "clang"]
        .into_iter()
        .find(builds)
        .ok_or("none of cc, gcc and clang builds the library that does it")?;
    let followed_by_own = |name: &str, mut first: std::ffi::OsString| {
        std::env::var_os(name).into_iter().for_each(|own| first.extend([":".into(), own]));
        first
    };
    command.env("LD_PRELOAD", followed_by_own("LD_PRELOAD", library.into()));
    // AddressSanitizer would refuse to start behind another library.
    command.env("ASAN_OPTIONS", followed_by_own("ASAN_OPTIONS", "verify_asan_link_order=0".into()));
    command.env("SANTOKU_STACKS", scratch.join(STACKS));
    Ok(())
}

/// Those of all processes, as far as `addr2line` can name them.
pub(super) fn frames(scratch: &Path) -> BTreeSet<StackFrame> {
    let text = String::from_utf8_lossy(&std::fs::read(scratch.join(STACKS)).unwrap_or_default()).into_owned();
    let entries = text.lines().filter_map(|line| match line.splitn(5, ' ').collect::<Vec<_>>()[..] {
        [process, depth, callee, address, object] => Some(((process, depth.parse().ok()?), (callee, address, object))),
        _ => None,
    });
    let entries: BTreeMap<(&str, u32), _> = entries.collect();
    let mut by_object: BTreeMap<&str, BTreeSet<(&str, LastStop)>> = BTreeMap::new();
    for (&(process, depth), &(callee, address, object)) in &entries {
        let stop = match callee {
            "abort" | "__assert_fail" | "exit" | "_exit" | "_Exit" => LastStop::Foreseen,
            _ if entries.range((process, 0)..(process, depth)).next().is_some() => LastStop::InCall,
            _ => LastStop::Sudden,
        };
        by_object.entry(object).or_default().insert((address, stop));
    }
    by_object.iter().flat_map(|(object, stops)| named(object, stops)).collect()
}

fn named(object: &str, stops: &BTreeSet<(&str, LastStop)>) -> Vec<StackFrame> {
    let ask = |tool: &&str| {
        let mut command = Command::new(tool);
        command.args(["-f", "-e", object]).args(stops.iter().map(|(address, _)| format!("0x{address}")));
        command.stdin(Stdio::null()).output().ok().filter(|output| output.status.success())
    };
    let Some(output) = ["llvm-addr2line", "addr2line"].iter().find_map(ask) else { return Vec::new() };
    let text = String::from_utf8_lossy(&output.stdout);
    let lines: Vec<&str> = text.lines().collect();
    let frames = lines.as_chunks().0.iter().zip(stops).map(|([function, place], &(_, stop))| {
        let place = place.split(" (discriminator").next().and_then(|place| place.rsplit_once(':'));
        let place = place.and_then(|(path, line)| Some((path.into(), line.parse().ok().filter(|&line| line > 0)?)));
        StackFrame { function: (*function).into(), place, stop }
    });
    frames.collect()
}
