//! Macros, types and enumerators have no nodes, so a change to one is followed by its name.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::hunks::{Hunks, Version};
use crate::ir::{Function, NodeId, Referent};
use crate::query::Linked;
use crate::query::select::lexical::{directives, without_comments, words};
use crate::query::select::navigation::{functions_around, functions_in};
use crate::source::{FileId, SourceFile, Span};

const KEYWORDS: [&str; 19] = [
    "void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "const", "volatile", "struct",
    "union", "enum", "typedef", "static", "extern", "inline", "sizeof",
];

/// A macro, an enumeration, or a line of a declaration outside functions.
struct TextDefinition {
    extent: Range<usize>,
    names: Vec<String>,
    /// The names that its meaning depends on.
    uses: Vec<String>,
    /// Of a declaration, without its initialiser. That has nodes, so a change to it needs no name.
    wording: Option<String>,
}

/// The names whose meaning may differ between the two programs.
pub(super) fn changed(today: &Linked, earlier: &Linked, hunks: &Hunks, macros: &BTreeSet<String>) -> FxHashSet<String> {
    let (mut waiting, mut declared) = (Vec::from_iter(macros.iter().cloned()), [BTreeSet::new(), BTreeSet::new()]);
    for (version, own, other) in [(Version::Today, today, earlier), (Version::Earlier, earlier, today)] {
        for TextDefinition { names, wording, .. } in definitions_in(own, hunks.spans(version).collect()) {
            match wording {
                Some(wording) => _ = declared[version as usize].insert((wording, names)),
                None => waiting.extend(names),
            }
        }
        let switched = definitions_in(own, switched_text(own, version, other, hunks));
        waiting.extend(switched.into_iter().flat_map(|definition| definition.names));
    }
    waiting.extend(declared[0].symmetric_difference(&declared[1]).flat_map(|(_, names)| names.clone()));

    let files = if waiting.is_empty() { Vec::new() } else { today.sources.user_files() };
    let definitions: Vec<TextDefinition> = files.iter().flat_map(|file| definitions(today, file)).collect();
    let mut users: FxHashMap<&str, Vec<&TextDefinition>> = FxHashMap::default();
    for definition in &definitions {
        definition.uses.iter().for_each(|name| users.entry(name).or_default().push(definition));
    }
    let mut changed = FxHashSet::default();
    while let Some(name) = waiting.pop() {
        waiting.extend(users.remove(name.as_str()).into_iter().flatten().flat_map(|user| user.names.clone()));
        changed.insert(name);
    }
    changed
}

/// Where the tokens are shown that a macro among `names` goes into, as when it is made a string.
pub(super) fn places_of_macros(linked: &Linked, names: &FxHashSet<String>) -> FxHashSet<Span> {
    let uses = linked.units.iter().flat_map(|unit| unit.findings.macro_uses()).filter(|used| !used.is_verbatim);
    uses.filter(|used| names.contains(linked.sources.text(used.defined_at))).map(|used| used.place).collect()
}

/// The nodes that spell one of `names` or stand at one of `places`, or use a local whose declaration does.
pub(super) fn uses_of<'a>(
    linked: &'a Linked,
    names: &'a FxHashSet<String>,
    places: &'a FxHashSet<Span>,
    body: &'a Function,
) -> impl Iterator<Item = (NodeId, Span)> {
    let is_changed = |token: &Span| names.contains(linked.sources.text(*token)) || places.contains(token);
    let retyped = body.mentions.iter().filter(move |mention| {
        let Referent::Local(local) = mention.referent else { return false };
        body.locals[local].declarator.iter().flat_map(|declarator| &declarator.tokens).any(is_changed)
    });
    let spelling = body.tokens.pairs().filter(move |(_, token)| is_changed(token));
    spelling.map(|(node, &token)| (node, token)).chain(retyped.map(|mention| (mention.node, mention.name)))
}

/// Text that both versions have and only one compiles: a condition has flipped, or an `#include` has changed.
fn switched_text(linked: &Linked, version: Version, other: &Linked, hunks: &Hunks) -> Vec<Span> {
    let read = |side: &Linked| -> BTreeSet<FileId> {
        let files = side.units.iter().flat_map(|unit| &unit.findings.files);
        files.filter(|file| !file.is_system).map(|file| file.id).collect()
    };
    let left_out = |side: &Linked, version| -> BTreeSet<(FileId, Option<Span>, Span)> {
        let stretches =
            side.units.iter().flat_map(|unit| unit.findings.inactive.iter().map(|stretch| (unit.file, stretch)));
        stretches.map(|(unit, stretch)| (unit, hunks.today(version, stretch.extent), stretch.extent)).collect()
    };
    let known: BTreeSet<_> =
        left_out(other, version.other()).into_iter().map(|(unit, today, _)| (unit, today)).collect();
    let flipped = left_out(linked, version)
        .into_iter()
        .filter(|&(unit, today, _)| !known.contains(&(unit, today)) || today.is_none());
    let unshared = &read(linked) - &read(other);
    flipped
        .map(|(.., extent)| extent)
        .chain(unshared.into_iter().map(|file| Span { file, start: 0, end: u32::MAX }))
        .collect()
}

fn definitions_in(linked: &Linked, mut spans: Vec<Span>) -> Vec<TextDefinition> {
    spans.retain(|&span| span.start < span.end && may_define_names(linked, span));
    spans.sort_unstable();
    let mut found = Vec::new();
    for spans in spans.chunk_by(|left, right| left.file == right.file) {
        let Some(file) = linked.sources.get(spans[0].file) else { continue };
        let is_touched = |TextDefinition { extent, .. }: &TextDefinition| {
            spans.iter().any(|span| (span.start as usize) < extent.end && extent.start < span.end as usize)
        };
        found.extend(definitions(linked, file).into_iter().filter(is_touched));
    }
    found
}

/// Most changes are in functions that define none, which spares reading their whole file.
fn may_define_names(linked: &Linked, span: Span) -> bool {
    let around = functions_around(linked, span.file, span.start).into_iter();
    let mut extents = around.filter_map(|function| Some(linked.program.functions[function].body.source?.extent));
    extents.find(|extent| span.end <= extent.end).is_none_or(|extent| {
        words(linked.sources.text(extent))
            .any(|(_, word)| ["define", "undef", "enum", "typedef", "struct", "union"].contains(&word))
    })
}

fn definitions(linked: &Linked, file: &SourceFile) -> Vec<TextDefinition> {
    let (mut text, mut found) = (without_comments(file.text()), Vec::new());
    let owned = |text: &str| plain_words(text).map(|(_, word)| word.to_owned()).collect::<Vec<_>>();
    for extent in directives(&text) {
        if let [directive, name, uses @ ..] = &owned(&text[extent.clone()])[..]
            && matches!(directive.as_str(), "define" | "undef")
        {
            found.push(TextDefinition {
                extent: extent.clone(),
                names: vec![name.clone()],
                uses: uses.into(),
                wording: None,
            });
        }
        blank(&mut text, extent);
    }
    for start in words(&text).filter(|&(_, word)| word == "enum").map(|(start, _)| start).collect::<Vec<_>>() {
        if opens_members(&text[start..]) {
            // One enumerator's value moves those after it.
            let extent = start..start + text[start..].find('}').unwrap_or(0);
            let names = owned(&text[extent.clone()]);
            found.push(TextDefinition { extent: extent.clone(), uses: names.clone(), names, wording: None });
            blank(&mut text, extent);
        }
    }
    for function in functions_in(linked, file.id) {
        let (extent, mut done) = (function.extent.range(), function.extent.start as usize);
        for kept in type_definitions(text.get(extent.clone()).unwrap_or_default()) {
            blank(&mut text, done..extent.start + kept.start);
            done = extent.start + kept.end;
        }
        blank(&mut text, done..extent.end);
    }
    let mut start = 0;
    while let Some(sign) = text[start..].find('=').map(|at| start + at) {
        // Each branch of an `#if` may open a brace, so a semicolon ends it at any depth.
        start = sign + length_until(text[sign..].split(';').next().unwrap_or_default(), ",");
        blank(&mut text, sign..start);
    }
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        found.extend(declaration(line, end - line.len()..end));
    }
    found
}

/// A name is declared where no other follows it, outside array bounds and parameter lists.
fn declaration(line: &str, extent: Range<usize>) -> Option<TextDefinition> {
    let parameters = line.match_indices('(').find(|&(at, _)| !line[at + 1..].trim_start().starts_with('*'));
    let head = &line[..parameters.map_or(line.len(), |(at, _)| at)];
    let is_declared = |&(at, word): &(usize, &str)| {
        let after = head[at + word.len()..].trim_start();
        let is_type = after.starts_with(|next: char| "*_(".contains(next) || next.is_alphabetic());
        !is_type && head[..at].rfind('[') <= head[..at].rfind(']')
    };
    let (names, uses): (Vec<_>, Vec<_>) = plain_words(head).partition(is_declared);
    let [names, uses] =
        [names, uses].map(|words| words.into_iter().map(|(_, word)| word.to_owned()).collect::<Vec<_>>());
    (!names.is_empty()).then(|| TextDefinition {
        extent,
        names,
        uses,
        wording: Some(line.split_whitespace().collect()),
    })
}

/// The typedefs, structs and unions in a function's text.
fn type_definitions(text: &str) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    for (start, word) in words(text) {
        let is_definition = word == "typedef" || matches!(word, "struct" | "union") && opens_members(&text[start..]);
        if is_definition && found.last().is_none_or(|last| last.end <= start) {
            found.push(start..start + length_until(&text[start..], ";="));
        }
    }
    found
}

/// Whether a keyword and perhaps a tag are followed by a brace.
fn opens_members(text: &str) -> bool {
    let is_tag = |character: char| character.is_whitespace() || character.is_alphanumeric() || "_:".contains(character);
    text.trim_start_matches(is_tag).starts_with('{')
}

/// Up to the first of `ends` that is in no brackets.
fn length_until(text: &str, ends: &str) -> usize {
    let mut depth = 0;
    let end = text.find(|character| {
        depth += i32::from("({[".contains(character)) - i32::from(")}]".contains(character));
        ends.contains(character) && depth <= 0
    });
    end.unwrap_or(text.len())
}

fn plain_words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    words(text).filter(|(_, word)| !KEYWORDS.contains(word))
}

/// Offsets and lines stay.
fn blank(text: &mut String, range: Range<usize>) {
    if let Some(stretch) = text.get(range.clone()) {
        let blanks: String = stretch.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        text.replace_range(range, &blanks);
    }
}
