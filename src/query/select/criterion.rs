//! Finds the nodes that a criterion selects, or says why there are none.

use crate::ir::{FunctionId, Mention, NodeId, Op, Referent};
use crate::query::select::index::overlap;
use crate::query::select::lexical;
use crate::query::select::navigation::NamedThing;
use crate::query::{Criterion, Linked, QueryError, Selector};
use crate::source::{Position, SourceFile, Span};

#[derive(Clone, Default)]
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

impl Linked {
    pub(crate) fn select(&self, criterion: &Criterion) -> Result<Selection, QueryError> {
        let file = self
            .sources
            .get(criterion.file)
            .ok_or_else(|| QueryError("that file is no longer part of the program".into()))?;
        let position = format!("{}:{}", file.name, criterion.line);
        let too_short = || QueryError(format!("{position}: the file has {} lines", file.line_count()));
        let line = file.line_span(criterion.line).ok_or_else(too_short)?;
        let selection = match &criterion.selector {
            Selector::Line => self.select_line(line),
            Selector::Name(name) => self.select_name(line, name),
            &Selector::Column(column) => {
                let offset = file.offset(Position { line: criterion.line, column });
                let start =
                    offset.ok_or_else(|| QueryError(format!("{position}: the line ends before column {column}")))?;
                self.select_token(Span { start, end: start + 1, ..line })
            }
        };
        match selection.nodes.is_empty() {
            true if let Some(&condition) = selection.conditions.first() => Err(QueryError(format!(
                "{position}: this only decides conditionals that compile no code, as at {}; -D or -U can change that",
                self.sources.place(condition)
            ))),
            true => Err(QueryError(format!("{position}: {}", self.why_nothing(file, line, &criterion.selector)))),
            false => Ok(selection),
        }
    }

    /// All the nodes that have a token in `text`.
    pub(crate) fn select_text(&self, text: Span) -> Selection {
        let mut selection = Selection { has_whole_calls: true, ..Selection::default() };
        for function in self.index.functions_at(text) {
            let body = &self.program.functions[function].body;
            for node in body.nodes.ids() {
                let count = selection.tokens.len();
                selection.tokens.extend(body.tokens_of(node).iter().filter(|&&token| overlap(token, text)));
                selection.nodes.extend((selection.tokens.len() > count).then_some((function, node)));
            }
        }
        selection
    }

    pub(crate) fn mentions_in(&self, text: Span) -> impl Iterator<Item = (FunctionId, &Mention)> {
        self.index.functions_at(text).flat_map(move |function| {
            let mentions = self.program.functions[function].body.mentions.iter();
            mentions.filter(move |mention| overlap(mention.name, text)).map(move |mention| (function, mention))
        })
    }

    /// As a criterion names it.
    pub(crate) fn spelling(&self, function: FunctionId, mention: &Mention) -> String {
        let function = &self.program.functions[function];
        match mention.referent {
            Referent::Local(local) => function.body.locals[local].name.clone(),
            Referent::Symbol(symbol) => self.program.units[function.unit].symbols[symbol].name.clone(),
            Referent::Member(_) => {
                self.sources.text(Span { start: mention.path_start, ..mention.name }).split_whitespace().collect()
            }
        }
    }

    /// A line without code stands for the constants and members that it declares.
    fn select_line(&self, line: Span) -> Selection {
        let mut selection = self.select_text(line);
        if selection.nodes.is_empty() {
            self.constants_and_members_on(line).into_iter().for_each(|name| selection.add(self.select_reliant(name)));
        }
        selection
    }

    fn select_name(&self, line: Span, name: &str) -> Selection {
        let name: String = name.split_whitespace().collect();
        let mut mentions: Vec<_> =
            self.mentions_in(line).filter(|&(function, mention)| self.spelling(function, mention) == name).collect();
        if mentions.is_empty() {
            mentions.extend(self.mentions_in(line).filter(|(_, mention)| self.sources.text(mention.name) == name));
        }
        if !mentions.is_empty() {
            return self.select_mentions(&mentions);
        }
        // A macro's name, or a declaration that is no code.
        let mut selection = Selection::default();
        for (offset, word) in lexical::words(self.sources.text(line)).filter(|&(_, word)| word == name) {
            let start = line.start + offset as u32;
            let word = Span { start, end: start + word.len() as u32, ..line };
            let own = self.select_token(word);
            selection.has_whole_calls |= own.has_whole_calls && self.declares_without_code(word);
            selection.add(own);
        }
        selection
    }

    fn select_token(&self, at: Span) -> Selection {
        let mentions: Vec<_> = self.mentions_in(at).filter(|(_, mention)| mention.is_verbatim).collect();
        if !mentions.is_empty() {
            return self.select_mentions(&mentions);
        }
        let word = self.word_at(at.file, at.start);
        if let Some(name) = word.filter(|&word| self.declares_without_code(word)) {
            return self.select_reliant(name);
        }
        let selection = self.select_text(at);
        match word.filter(|_| selection.nodes.is_empty()).and_then(|name| Some((name, self.declared_at(name)?))) {
            Some((name, named)) => Selection { tokens: vec![name], ..self.select_uses(named) },
            None => selection,
        }
    }

    fn select_mentions(&self, mentions: &[(FunctionId, &Mention)]) -> Selection {
        let mut selection = Selection::default();
        for &(function, mention) in mentions {
            let body = &self.program.functions[function].body;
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

    pub(crate) fn select_uses(&self, named: NamedThing) -> Selection {
        Selection {
            nodes: self.mentions_of(named).map(|(function, mention)| (function, mention.node)).collect(),
            ..Selection::default()
        }
    }

    fn why_nothing(&self, file: &SourceFile, line: Span, selector: &Selector) -> String {
        let line = Span { end: line.end + 1, ..line };
        if let Some(inactive) = self.inactive(file.id).iter().find(|inactive| overlap(inactive.extent, line)) {
            let (condition, position) =
                (self.sources.text(inactive.condition).trim(), self.sources.place(inactive.condition));
            return format!("`{condition}` at {position} leaves this line out; -D or -U can change that");
        }
        if let Some(skipped) = self.skipped_around(line) {
            return format!("this code was skipped: {} at {}", skipped.reason, self.sources.place(skipped.fault));
        }
        if !self.units.iter().any(|unit| unit.findings.files.iter().any(|read| read.id == file.id)) {
            return "no C file of the program includes this file".into();
        }
        let mut names: Vec<String> =
            self.symbols_on(file.id, file.line_of(line.start)).into_iter().map(|symbol| symbol.name).collect();
        names.sort_unstable();
        names.dedup();
        let offer = if names.is_empty() { String::new() } else { format!("; the line has {}", names.join(", ")) };
        let chosen = match selector {
            Selector::Line => None,
            Selector::Name(name) => {
                self.constants_and_members_on(line).into_iter().find(|&it| self.sources.text(it) == name)
            }
            &Selector::Column(column) => file
                .offset(Position { line: file.line_of(line.start), column })
                .and_then(|at| self.word_at(file.id, at)),
        };
        if let Some(name) = chosen.filter(|&name| self.declares_without_code(name)) {
            return format!("no code that is compiled uses this `{}`", self.sources.text(name));
        }
        match selector {
            Selector::Line => "there is no code that runs on this line".into(),
            Selector::Name(name) => format!("`{name}` is not read or written here{offer}"),
            Selector::Column(column) => format!("there is no code that runs at column {column}{offer}"),
        }
    }
}
