//! Finds the nodes that a criterion selects, or says why there are none.

use crate::ir::{FunctionId, Mention, NodeId, Op, Referent};
use crate::query::select::index::overlap;
use crate::query::select::lexical;
use crate::query::select::navigation::{NamedThing, declared_at, mentions_of, skipped_around, symbols_on};
use crate::query::select::reliance::select_reliant;
use crate::query::select::uses::{constants_and_members_on, declares_without_code, word_at};
use crate::query::{Criterion, Linked, QueryError, Selector};
use crate::source::{Position, SourceFile, Span};

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Selection {
    pub(crate) nodes: Vec<(FunctionId, NodeId)>,
    pub(crate) tokens: Vec<Span>,
    /// A call among the nodes stands for all that it reads and writes.
    pub(crate) has_whole_calls: bool,
    /// Where a selected macro stands in the condition of an `#if`.
    pub(crate) conditions: Vec<Span>,
}

impl Selection {
    fn add(&mut self, other: Self) {
        self.nodes.extend(other.nodes);
        self.tokens.extend(other.tokens);
        self.conditions.extend(other.conditions);
    }
}

pub(crate) fn select(linked: &Linked, criterion: &Criterion) -> Result<Selection, QueryError> {
    let file = linked
        .sources
        .get(criterion.file)
        .ok_or_else(|| QueryError("that file is no longer part of the program".into()))?;
    let position = format!("{}:{}", file.name, criterion.line);
    let too_short = || QueryError(format!("{position}: the file has {} lines", file.line_count()));
    let line = file.line_span(criterion.line).ok_or_else(too_short)?;
    let selection = match &criterion.selector {
        Selector::Line => select_line(linked, line),
        Selector::Name(name) => select_name(linked, line, name),
        &Selector::Column(column) => {
            let offset = file.offset(Position { line: criterion.line, column });
            let start =
                offset.ok_or_else(|| QueryError(format!("{position}: the line ends before column {column}")))?;
            select_token(linked, Span { start, end: start + 1, ..line })
        }
    };
    match selection.nodes.is_empty() {
        true if let Some(&condition) = selection.conditions.first() => Err(QueryError(format!(
            "{position}: this only decides conditionals that compile no code, as at {}; -D or -U can change that",
            linked.sources.place(condition)
        ))),
        true => Err(QueryError(format!("{position}: {}", why_nothing(linked, file, line, &criterion.selector)))),
        false => Ok(selection),
    }
}

/// All the nodes that have a token in `text`.
pub(crate) fn select_text(linked: &Linked, text: Span) -> Selection {
    let mut selection = Selection { has_whole_calls: true, ..Selection::default() };
    for function in linked.index.functions_at(text) {
        let body = &linked.program.functions[function].body;
        for node in body.nodes.ids() {
            let count = selection.tokens.len();
            selection.tokens.extend(body.tokens_of(node).iter().filter(|&&token| overlap(token, text)));
            selection.nodes.extend((selection.tokens.len() > count).then_some((function, node)));
        }
    }
    selection
}

pub(crate) fn mentions_in(linked: &Linked, text: Span) -> impl Iterator<Item = (FunctionId, &Mention)> {
    linked.index.functions_at(text).flat_map(move |function| {
        let mentions = linked.program.functions[function].body.mentions.iter();
        mentions.filter(move |mention| overlap(mention.name, text)).map(move |mention| (function, mention))
    })
}

/// As a criterion names it.
pub(crate) fn spelling(linked: &Linked, function: FunctionId, mention: &Mention) -> String {
    let function = &linked.program.functions[function];
    match mention.referent {
        Referent::Local(local) => function.body.locals[local].name.clone(),
        Referent::Symbol(symbol) => linked.program.units[function.unit].symbols[symbol].name.clone(),
        Referent::Member(_) => {
            linked.sources.text(Span { start: mention.path_start, ..mention.name }).split_whitespace().collect()
        }
    }
}

/// A line without code stands for the constants and members that it declares.
fn select_line(linked: &Linked, line: Span) -> Selection {
    let mut selection = select_text(linked, line);
    if selection.nodes.is_empty() {
        constants_and_members_on(linked, line).into_iter().for_each(|name| selection.add(select_reliant(linked, name)));
    }
    selection
}

fn select_name(linked: &Linked, line: Span, name: &str) -> Selection {
    let name: String = name.split_whitespace().collect();
    let mut mentions: Vec<_> =
        mentions_in(linked, line).filter(|&(function, mention)| spelling(linked, function, mention) == name).collect();
    if mentions.is_empty() {
        // A macro such as `errno` stands for all of its expansion, and not for the names in that.
        let is_written = |mention: &Mention| mention.is_verbatim && linked.sources.text(mention.name) == name;
        mentions.extend(mentions_in(linked, line).filter(|(_, mention)| is_written(mention)));
    }
    if !mentions.is_empty() {
        return select_mentions(linked, &mentions);
    }
    if !name.chars().all(lexical::is_word) {
        return select_access(linked, line, &name);
    }
    // A macro's name, or a declaration that is no code.
    let mut selection = Selection::default();
    for (offset, word) in lexical::words(linked.sources.text(line)).filter(|&(_, word)| word == name) {
        let start = line.start + offset as u32;
        let word = Span { start, end: start + word.len() as u32, ..line };
        let own = select_token(linked, word);
        selection.has_whole_calls |= own.has_whole_calls && declares_without_code(linked, word);
        selection.add(own);
    }
    selection
}

/// An access that has no name of its own, such as `*p`, `table[i]` or a member that is a macro.
fn select_access(linked: &Linked, line: Span, text: &str) -> Selection {
    let is_access = |&(function, node): &(FunctionId, NodeId)| {
        matches!(linked.program.functions[function].body.nodes[node].op, Op::Read(_) | Op::Write(_))
    };
    let mut selection = Selection::default();
    for written in lexical::occurrences(linked.sources.text(line), text) {
        // The outermost operator is the access's own token.
        let start = line.start + if text.starts_with('*') { written.start } else { written.end - 1 } as u32;
        let mut own = select_text(linked, Span { start, end: start + 1, ..line });
        own.nodes.retain(is_access);
        if !own.nodes.is_empty() {
            selection.add(own);
        }
    }
    selection
}

fn select_token(linked: &Linked, at: Span) -> Selection {
    let mentions: Vec<_> = mentions_in(linked, at).filter(|(_, mention)| mention.is_verbatim).collect();
    if !mentions.is_empty() {
        return select_mentions(linked, &mentions);
    }
    let word = word_at(linked, at.file, at.start);
    if let Some(name) = word.filter(|&word| declares_without_code(linked, word)) {
        return select_reliant(linked, name);
    }
    let selection = select_text(linked, at);
    match word.filter(|_| selection.nodes.is_empty()).and_then(|name| Some((name, declared_at(linked, name)?))) {
        Some((name, named)) => Selection { tokens: vec![name], ..select_uses(linked, named) },
        None => selection,
    }
}

fn select_mentions(linked: &Linked, mentions: &[(FunctionId, &Mention)]) -> Selection {
    let mut selection = Selection::default();
    for &(function, mention) in mentions {
        let body = &linked.program.functions[function].body;
        selection.tokens.push(mention.name);
        selection.nodes.push((function, mention.node));
        match body.nodes[mention.node].op {
            // A variable has no value where it is declared, so that stands for all its values.
            Op::Declare => {
                let uses = body.mentions.iter().filter(|other| other.referent == mention.referent);
                selection.nodes.extend(uses.map(|other| (function, other.node)));
            }
            Op::Call(call) => selection.has_whole_calls |= body.calls[call].result.is_none(),
            _ => {}
        }
    }
    selection
}

pub(crate) fn select_uses(linked: &Linked, named: NamedThing) -> Selection {
    Selection {
        nodes: mentions_of(linked, named).map(|(function, mention)| (function, mention.node)).collect(),
        ..Selection::default()
    }
}

fn why_nothing(linked: &Linked, file: &SourceFile, line: Span, selector: &Selector) -> String {
    let line = Span { end: line.end + 1, ..line };
    if let Some(inactive) = linked.inactive(file.id).iter().find(|inactive| overlap(inactive.extent, line)) {
        let (condition, position) =
            (linked.sources.text(inactive.condition).trim(), linked.sources.place(inactive.condition));
        return format!("`{condition}` at {position} leaves this line out; -D or -U can change that");
    }
    if let Some(skipped) = skipped_around(linked, line) {
        return format!("this code was skipped: {} at {}", skipped.reason, linked.sources.place(skipped.fault));
    }
    if !linked.units.iter().any(|unit| unit.findings.has_read(file.id)) {
        return "no C file of the program includes this file".into();
    }
    let mut names: Vec<String> =
        symbols_on(linked, file.id, file.line_of(line.start)).into_iter().map(|symbol| symbol.name).collect();
    names.sort_unstable();
    names.dedup();
    let offer = if names.is_empty() { String::new() } else { format!("; the line has {}", names.join(", ")) };
    let chosen = match selector {
        Selector::Line => None,
        Selector::Name(name) => {
            constants_and_members_on(linked, line).into_iter().find(|&it| linked.sources.text(it) == name)
        }
        &Selector::Column(column) => {
            file.offset(Position { line: file.line_of(line.start), column }).and_then(|at| word_at(linked, file.id, at))
        }
    };
    if let Some(name) = chosen.filter(|&name| declares_without_code(linked, name)) {
        return format!("no code that is compiled uses this `{}`", linked.sources.text(name));
    }
    match selector {
        Selector::Line => "there is no code that runs on this line".into(),
        Selector::Name(name) => format!("`{name}` is not read or written here{offer}"),
        Selector::Column(column) => format!("there is no code that runs at column {column}{offer}"),
    }
}
