//! What functions without a body do, as data: a table for each library, which users can add to.

mod body;
mod effect;
mod term;
#[cfg(test)]
mod tests;
mod writer;

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::body::{callbacks_body, device_body, opaque_body, outside_caller_body, pure_body, start_body};
use self::effect::{Effect, EffectLine};
use self::term::{Root, Term};
pub(super) use self::writer::ModelledCalls;
use crate::ir::Unit;

/// Each table, with the headers that a program must include for it to hold. Those are named where other libraries use
/// the same names, such as `move`, `compress` and `event_add`.
const TABLES: &[(&str, &[&str])] = &[
    (include_str!("library.toml"), &[]),
    (include_str!("posix.toml"), &[]),
    (include_str!("builtins.toml"), &[]),
    (include_str!("curl.toml"), &[]),
    (include_str!("curses.toml"), &["curses.h", "ncurses.h", "term.h", "termcap.h"]),
    (include_str!("libevent.toml"), &["event.h", "event2/"]),
    (include_str!("libuv.toml"), &[]),
    (include_str!("openssl.toml"), &["openssl/"]),
    (include_str!("pcre2.toml"), &[]),
    (include_str!("sqlite.toml"), &[]),
    (include_str!("x11.toml"), &[]),
    (include_str!("zlib.toml"), &["zlib.h"]),
];
/// The models of the builtins that have none of their own.
const ANY_BUILTIN: &str = "__builtin";
const LOADING_BUILTIN: &str = "__builtin_load";

static BUILT_IN: LazyLock<Result<Models, String>> = LazyLock::new(Models::built_in);

type ModelTable = BTreeMap<String, Vec<String>>;

#[derive(Clone)]
pub(crate) struct Models {
    by_name: FxHashMap<Arc<str>, Arc<Model>>,
    /// Each with whether a model looks behind it.
    hidden_state: BTreeMap<String, bool>,
}

#[derive(Debug)]
pub(crate) struct Model {
    lines: Vec<EffectLine>,
    /// It holds only in a program that includes one of these files or folders, if there are any.
    headers: &'static [&'static str],
}

impl Models {
    /// The built-in tables with the user's entries over them. The error names the entry and what is wrong with it.
    pub(crate) fn with(additions: &ModelTable) -> Result<Self, String> {
        let mut models = BUILT_IN.clone()?;
        models.add(additions, &[])?;
        Ok(models)
    }

    /// Reads the built-in tables now, if that is still to do.
    pub(crate) fn preload() {
        LazyLock::force(&BUILT_IN);
    }

    fn built_in() -> Result<Self, String> {
        let mut models = Self { by_name: FxHashMap::default(), hidden_state: BTreeMap::new() };
        for (text, headers) in TABLES {
            models.add(&toml::from_str(text).map_err(|error| error.to_string())?, headers)?;
        }
        Ok(models)
    }

    /// Without the models of libraries whose headers these units neither read nor miss.
    pub(crate) fn for_units(&self, units: &[Arc<Unit>]) -> Self {
        let mut seen = FxHashSet::default();
        let read = units.iter().flat_map(|unit| &unit.findings.files).filter(|file| seen.insert(file.id));
        let missed = units.iter().flat_map(|unit| &unit.findings.missing_headers).map(|header| header.name.as_str());
        let names: FxHashSet<&str> = read.map(|file| file.name.as_str()).chain(missed).collect();
        let paths = Vec::from_iter(names.into_iter().map(|name| name.rsplit_once(['/', '\\']).unwrap_or(("", name))));
        let includes = |header: &str| match header.strip_suffix('/') {
            Some(wanted) => paths.iter().any(|(folder, _)| folder.ends_with(wanted)),
            None => paths.iter().any(|&(_, file)| file == header),
        };
        let gated = TABLES.iter().map(|&(_, headers)| headers).filter(|headers| !headers.is_empty());
        let absent: Vec<_> = gated.filter(|headers| !headers.iter().copied().any(includes)).collect();
        let mut models = self.clone();
        models.by_name.retain(|_, model| !absent.contains(&model.headers));
        models
    }

    /// The variables that the models name.
    pub(crate) fn hidden_state(&self) -> Vec<&str> {
        self.hidden_state.keys().map(String::as_str).collect()
    }

    pub(crate) fn has(&self, function: &str) -> bool {
        self.find(function).is_some()
    }

    pub(super) fn has_state(&self, name: &str) -> bool {
        self.hidden_state.contains_key(name)
    }

    pub(super) fn holds_pointer(&self, state: &str) -> bool {
        self.hidden_state.get(state) == Some(&true)
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Arc<Model>> {
        self.by_name.get(name).or_else(|| {
            let plain = name.strip_prefix("__builtin_").unwrap_or(name);
            // The checked functions of `_FORTIFY_SOURCE` that have no model of their own only take one more argument.
            let unchecked = plain.strip_prefix("__").and_then(|name| name.strip_suffix("_chk"));
            let own = self.by_name.get(plain).or_else(|| self.by_name.get(unchecked?).filter(|_| name != plain));
            let only_loads = ["load", "gather", "lddqu"].iter().any(|word| plain.contains(word));
            own.or_else(|| {
                self.by_name.get(if only_loads { LOADING_BUILTIN } else { ANY_BUILTIN }).filter(|_| name != plain)
            })
        })
    }

    fn add(&mut self, table: &ModelTable, headers: &'static [&'static str]) -> Result<(), String> {
        for (names, lines) in table {
            let parse = |line: &String| line.parse().map_err(|why| format!("the model of {names}: `{line}`: {why}"));
            let model = Arc::new(Model { lines: lines.iter().map(parse).collect::<Result<_, _>>()?, headers });
            for term in model.effects().flat_map(Effect::terms) {
                if let Root::State(name) | Root::StateAddress(name) = &term.root {
                    *self.hidden_state.entry(name.clone()).or_default() |= term.depth > 0;
                }
            }
            self.by_name.extend(names.split_whitespace().map(|name| (name.into(), model.clone())));
        }
        Ok(())
    }
}

impl Model {
    fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.lines.iter().map(|line| &line.effect)
    }

    /// Whether its effects depend on the values of arguments that are constants.
    pub(crate) fn reads_constants(&self) -> bool {
        self.lines.iter().any(|line| !line.guards.is_empty())
            || self.effects().flat_map(Effect::terms).any(|term| matches!(term.size, term::Amount::Product(_)))
    }

    /// It may return a fresh block.
    pub(super) fn allocates(&self) -> bool {
        self.effects().flat_map(Effect::terms).any(|term| term.root == Root::New)
    }

    /// The arguments to and from whose memory it copies, as `memcpy` does.
    pub(super) fn copied_arguments(&self) -> Option<[usize; 2]> {
        let argument = |terms: &[Term]| match terms {
            [Term { root: Root::Arguments { first, is_open: false }, depth: 1, members, .. }] if members.is_empty() => {
                Some(*first)
            }
            _ => None,
        };
        self.effects().find_map(|effect| match effect {
            Effect::Flow { targets, sources, copies: true } => Some([argument(targets)?, argument(sources)?]),
            _ => None,
        })
    }

    /// The argument whose block it ends.
    pub(super) fn frees(&self) -> Option<usize> {
        self.effects().find_map(|effect| if let Effect::Frees(argument) = effect { Some(*argument) } else { None })
    }

    pub(super) fn shares(&self) -> bool {
        self.effects().any(|effect| *effect == Effect::Shares)
    }

    pub(super) fn returns_twice(&self) -> bool {
        self.effects().any(|effect| *effect == Effect::SetJump)
    }
}
