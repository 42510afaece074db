//! What functions without a body do, as data: one table, which users can add to.

mod body;
mod effect;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) use self::body::{Site, callbacks_body, opaque_body, outside_caller_body, start_body};
use self::effect::{Effect, Root, Term};

const LIBRARY: &str = include_str!("library.toml");
/// The model of the builtins that have none of their own.
const ANY_BUILTIN: &str = "__builtin";

#[derive(Clone)]
pub(crate) struct Models {
    by_name: FxHashMap<String, Arc<Model>>,
    /// Each with whether a model looks behind it.
    hidden_state: BTreeMap<String, bool>,
}

#[derive(Debug)]
pub(crate) struct Model {
    effects: Vec<Effect>,
}

impl Models {
    /// The built-in table with the user's entries over it. The error names the entry and what is wrong with it.
    pub(crate) fn with(additions: &BTreeMap<String, Vec<String>>) -> Result<Self, String> {
        let library: BTreeMap<String, Vec<String>> = toml::from_str(LIBRARY).map_err(|error| error.to_string())?;
        let mut models = Self { by_name: FxHashMap::default(), hidden_state: BTreeMap::new() };
        for (names, lines) in library.iter().chain(additions) {
            let parse = |line: &String| line.parse().map_err(|why| format!("the model of {names}: `{line}`: {why}"));
            let model = Arc::new(Model { effects: lines.iter().map(parse).collect::<Result<_, _>>()? });
            for term in model.effects.iter().flat_map(Effect::terms) {
                if let Root::State(name) | Root::StateAddress(name) = &term.root {
                    *models.hidden_state.entry(name.clone()).or_default() |= term.depth > 0;
                }
            }
            models.by_name.extend(names.split_whitespace().map(|name| (name.to_owned(), model.clone())));
        }
        Ok(models)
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

    pub(super) fn find(&self, name: &str) -> Option<&Arc<Model>> {
        self.by_name.get(name).or_else(|| {
            let plain = name.strip_prefix("__builtin_")?;
            let unchecked = plain.strip_prefix("__").and_then(|name| name.strip_suffix("_chk"));
            // A checked `printf` has further arguments before its format, and the vector builtins may store.
            if unchecked.is_some_and(|name| name.contains("printf"))
                || plain.contains("store")
                || plain.contains("mov") && plain != "memmove"
            {
                return None;
            }
            self.by_name.get(unchecked.unwrap_or(plain)).or_else(|| self.by_name.get(ANY_BUILTIN))
        })
    }
}

impl Model {
    /// It may return a fresh block.
    pub(super) fn allocates(&self) -> bool {
        self.effects.iter().flat_map(Effect::terms).any(|term| term.root == Root::New)
    }

    /// The arguments to and from whose memory it copies, as `memcpy` does.
    pub(super) fn copied_arguments(&self) -> Option<[usize; 2]> {
        let argument = |terms: &[Term]| match terms {
            [Term { root: Root::Arguments { first, .. }, depth: 1, .. }] => Some(*first),
            _ => None,
        };
        self.effects.iter().find_map(|effect| match effect {
            Effect::Flow { targets, sources, copies: true } => Some([argument(targets)?, argument(sources)?]),
            _ => None,
        })
    }

    pub(super) fn shares(&self) -> bool {
        self.effects.contains(&Effect::Shares)
    }

    pub(super) fn returns_twice(&self) -> bool {
        self.effects.contains(&Effect::SetJump)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_function_has_two_built_in_models() {
        let library: BTreeMap<String, Vec<String>> = toml::from_str(LIBRARY).unwrap();
        let mut seen = std::collections::BTreeSet::new();
        for name in library.keys().flat_map(|names| names.split_whitespace()) {
            assert!(seen.insert(name), "{name} is there twice");
        }
    }

    #[test]
    fn a_users_model_replaces_ours_and_a_wrong_one_is_named() {
        let entry = |line: &str| BTreeMap::from([("malloc".to_owned(), vec![line.to_owned()])]);
        assert!(Models::with(&BTreeMap::new()).unwrap().find("__builtin_malloc").unwrap().allocates());
        assert!(!Models::with(&entry("return = $1")).unwrap().find("malloc").unwrap().allocates());
        let error = Models::with(&entry("$1 = new")).err().unwrap();
        assert_eq!(error, "the model of malloc: `$1 = new`: `$1` cannot be written; `return`, `*..` and `@..` can");
    }
}
