//! Decides which `.c` files are compiled where some include others.
//!
//! A *host* includes a *part*. A part *stands alone* if it includes headers of its own. An *amalgamation* is a
//! host of several such parts and of little else. A host *borrows* a part that the build compiles alone too.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use memchr::memmem;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::search::Search;
use super::{Flags, is_test};
use crate::source::SourceFile;

/// The indices of those of `files` that should not be compiled, since their code is compiled elsewhere. Each has the
/// reason to give if it turns out that no unit reads it.
pub(super) fn redundant(
    files: &[&Arc<SourceFile>],
    search: &Search,
    notes: &mut Vec<String>,
) -> BTreeMap<usize, String> {
    let index_of: FxHashMap<_, _> = files.iter().enumerate().map(|(index, file)| (file.id, index)).collect();
    let parts_of = |host: &SourceFile| -> Vec<IncludedFile> {
        let found = included_c_files(host.text()).into_iter().filter_map(|(name, is_conditional)| {
            let file = search.in_tree(&name.replace('\\', "/"), host, &host.path, &Flags::default(), false)?.file;
            Some(IncludedFile {
                index: *index_of.get(&file.id)?,
                is_conditional,
                stands_alone: stands_alone(file.text()),
            })
        });
        found.collect()
    };
    let parts: Vec<_> = files.par_iter().map(|file| parts_of(file)).collect();

    let is_amalgamation = |&host: &usize| {
        let distinct: BTreeSet<_> = parts[host].iter().map(|part| part.index).collect();
        distinct.len() > 1 && parts[host].iter().all(|part| part.stands_alone) && !has_code(files[host].text())
    };
    let amalgamations: BTreeSet<_> = (0..files.len()).filter(is_amalgamation).collect();
    for &index in &amalgamations {
        notes.push(format!("{} only gathers other C files, which are read one by one instead", files[index].name));
    }

    // A test or a tool includes a file to get at its static functions. A variant renames all that its one part defines.
    let has_other_main = |host: usize| (0..files.len()).any(|other| other != host && has_main(files[other].text()));
    let borrows = |host: usize, part: &IncludedFile| {
        let (text, is_only_part) = (files[host].text(), parts[host].len() == 1);
        let is_only_host = || parts.iter().flatten().filter(|other| other.index == part.index).count() == 1;
        is_test(&files[host].name) && !is_test(&files[part.index].name)
            || is_only_part && part.stands_alone && has_main(text) && has_other_main(host)
            || is_only_part && part.stands_alone && renames(text, files[part.index].text()) && is_only_host()
    };
    let mut host_of = FxHashMap::default();
    let mut redundant: BTreeMap<_, _> =
        amalgamations.iter().map(|&index| (index, "it only gathers other C files".to_owned())).collect();
    for host in (0..files.len()).filter(|host| !amalgamations.contains(host)) {
        // Whether a condition holds is not known yet, and code that is read twice is better than code that is lost.
        let is_also_alone = |part: &&IncludedFile| part.stands_alone && part.is_conditional || borrows(host, part);
        for part in parts[host].iter().filter(|part| !is_also_alone(part)) {
            let mut hosts = std::iter::successors(Some(host), |inner| host_of.get(inner).copied());
            if !hosts.any(|outer| outer == part.index) && !redundant.contains_key(&part.index) {
                redundant
                    .insert(part.index, format!("{} includes it only under a condition that is off", files[host].name));
                host_of.insert(part.index, host);
                notes.push(format!("{} is read as part of {}", files[part.index].name, files[host].name));
            }
        }
    }
    redundant
}

struct IncludedFile {
    index: usize,
    is_conditional: bool,
    stands_alone: bool,
}

/// The names of the C files that `text` includes, and whether a conditional surrounds each.
fn included_c_files(text: &str) -> Vec<(String, bool)> {
    let is_in_directive = |offset: usize| {
        let before = &text[..offset];
        before.bytes().rev().take(300).take_while(|&byte| byte != b'\n').any(|byte| byte == b'#')
    };
    // Hardly any file does, and this search is much faster than reading lines.
    if ![".c\"", ".c>", ".C\""].iter().any(|end| memmem::find_iter(text.as_bytes(), end).any(is_in_directive)) {
        return Vec::new();
    }
    let (mut names, mut depth) = (Vec::new(), 0usize);
    for line in without_comments(text).lines() {
        match directive(line) {
            Some(line) if line.starts_with("if") => depth += 1,
            Some(line) if line.starts_with("endif") => depth = depth.saturating_sub(1),
            _ => names.extend(included_name(line).filter(|name| is_c_name(name)).map(|name| (name.into(), depth > 0))),
        }
    }
    names
}

fn stands_alone(text: &str) -> bool {
    text.lines().filter_map(included_name).any(|name| !is_c_name(name))
}

fn has_code(text: &str) -> bool {
    without_comments(&text.replace("\\\n", "")).lines().any(|line| directive(line).is_none() && line.contains(';'))
}

/// Rough, as is [`renames`]. A mistake decides only whether a file is read twice.
fn has_main(text: &str) -> bool {
    memmem::find_iter(text.as_bytes(), "main").any(|at| {
        let (before, after) = (text[..at].trim_end(), text[at + "main".len()..].trim_start());
        after.starts_with('(') && before.len() < at && (before.ends_with("int") || before.ends_with("void"))
    })
}

/// Whether `host` has no code, and defines a macro with the name of a function in `part`.
fn renames(host: &str, part: &str) -> bool {
    let mut macros = host.lines().filter_map(|line| directive(line)?.strip_prefix("define")?.split_whitespace().next());
    !has_code(host) && macros.any(|name| name.contains(char::is_lowercase) && part.contains(&format!("{name}(")))
}

fn directive(line: &str) -> Option<&str> {
    Some(line.trim_start().strip_prefix('#')?.trim_start())
}

fn included_name(line: &str) -> Option<&str> {
    directive(line)?.strip_prefix("include")?.trim_start().strip_prefix(['"', '<'])?.split(['"', '>']).next()
}

fn is_c_name(name: &str) -> bool {
    name.ends_with(".c") || name.ends_with(".C")
}

/// Rough, since it does not know strings. A mistake can only hide an inclusion, which costs a second reading.
fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((code, comment)) = rest.split_once("/*") {
        kept.push_str(code);
        rest = comment.split_once("*/").map_or("", |(_, after)| after);
    }
    kept + rest
}
