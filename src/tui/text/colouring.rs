//! Syntax colours from syntect, one line at a time and only for the lines that are drawn.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

use crate::tui::settings::Role;

/// Where each stretch of a line starts, in bytes, and its role.
pub(crate) type Stretches = Rc<[(usize, Role)]>;

pub(crate) struct Colourer {
    syntaxes: SyntaxSet,
    /// Every line is parsed as though it stood deep in a function, where all of C's tokens are known.
    within_function: ParseState,
    roles: Vec<(Scope, Role)>,
    /// By the text of the line, so that nothing here goes stale when a file changes.
    cache: FxHashMap<String, Stretches>,
}

/// The rest of a longer line stays plain, since the grammar's time is not linear in it.
const LONGEST_LINE: usize = 400;
const CACHED_LINES: usize = 4096;

/// The first that fits a scope wins.
const ROLES_OF_SCOPES: &[(&str, Role)] = &[
    ("comment", Role::Comment),
    ("constant", Role::Constant),
    ("entity.name.constant", Role::Constant),
    ("support.constant", Role::Constant),
    ("string", Role::String),
    ("keyword.control.import", Role::Directive),
    ("keyword.operator.word", Role::Keyword),
    ("keyword.operator", Role::Operator),
    ("keyword", Role::Keyword),
    ("storage.modifier", Role::Keyword),
    ("storage", Role::Type),
    ("support.type", Role::Type),
    ("entity.name.function", Role::Function),
    ("variable.function", Role::Function),
    ("support.function", Role::Function),
    ("entity.name.label", Role::Directive),
    ("entity.name", Role::Type),
];

impl Colourer {
    pub(crate) fn new() -> Self {
        let syntaxes = SyntaxSet::load_defaults_newlines();
        let syntax = syntaxes.find_syntax_by_name("C").unwrap_or_else(|| syntaxes.find_syntax_plain_text());
        let mut within_function = ParseState::new(syntax);
        // On failure the state stays at the top level, which colours nearly as well.
        within_function.parse_line("void f() {{{{{{{{\n", &syntaxes).ok();
        let roles = ROLES_OF_SCOPES.iter().filter_map(|&(name, role)| Some((Scope::new(name).ok()?, role))).collect();
        Self { syntaxes, within_function, roles, cache: FxHashMap::default() }
    }

    /// `opening` is the text that opened the comment or string in which `line` starts.
    pub(crate) fn colour(&mut self, opening: &str, line: &str) -> Stretches {
        let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
        // The first character keeps lines with different openings apart in the cache.
        let key = format!("{}{opening} {line}\n", opening.len());
        if let Some(stretches) = self.cache.get(&key) {
            return stretches.clone();
        }
        let mut stretches = self.parse(&key[1..], opening.len() + 1);
        if opening.is_empty() {
            mark_directive(line, &mut stretches);
        }
        stretches.push((line.len(), Role::Text));
        if self.cache.len() >= CACHED_LINES {
            self.cache.clear();
        }
        self.cache.entry(key).or_insert(stretches.into()).clone()
    }

    /// Offsets count from the end of the first `prefix` bytes.
    fn parse(&self, text: &str, prefix: usize) -> Vec<(usize, Role)> {
        let operations = self.within_function.clone().parse_line(text, &self.syntaxes).unwrap_or_default();
        let mut stack = ScopeStack::new();
        let mut stretches = Vec::new();
        for (offset, operation) in operations {
            if offset >= text.len() - 1 || stack.apply(&operation).is_err() {
                break;
            }
            let role = stack.as_slice().iter().rev().find_map(|&scope| self.role_of(scope));
            stretches.push((offset.saturating_sub(prefix), role.unwrap_or(Role::Text)));
        }
        stretches
    }

    fn role_of(&self, scope: Scope) -> Option<Role> {
        self.roles.iter().find(|(prefix, _)| prefix.is_prefix_of(scope)).map(|&(_, role)| role)
    }
}

/// The grammar knows `#else` and `#endif` only after their `#if`, which a line on its own does not have.
fn mark_directive(line: &str, stretches: &mut Vec<(usize, Role)>) {
    let Some(name) = line.trim_start().strip_prefix('#') else { return };
    let end = line.len() - name.trim_start().trim_start_matches(char::is_alphabetic).len();
    let within = stretches.partition_point(|&(start, _)| start < end);
    stretches.splice(..within, [(0, Role::Directive), (end, Role::Text)]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_coloured_without_those_before_it() {
        let mut colourer = Colourer::new();
        let mut role = |opening, line: &str, token| {
            let offset = line.find(token).unwrap();
            let stretches = colourer.colour(opening, line);
            stretches.iter().rfind(|(start, _)| *start <= offset).map_or(Role::Text, |&(_, role)| role)
        };
        assert_eq!(role("", "} else if (x) {", "else"), Role::Keyword);
        assert_eq!(role("", "static int count(char *text) {", "count"), Role::Function);
        assert_eq!(role("", "static int count(char *text) {", "char"), Role::Type);
        assert_eq!(role("", "#endif /* x */", "endif"), Role::Directive);
        assert_eq!(role("", "#endif /* x */", "x"), Role::Comment);
        assert_eq!(role("/*", "if */ return 1;", "if"), Role::Comment);
        assert_eq!(role("/*", "if */ return 1;", "return"), Role::Keyword);
        assert_eq!(role("/*", "/ still", "still"), Role::Comment);
        assert_eq!(role("\"", "end\", x", "end"), Role::String);
    }
}
