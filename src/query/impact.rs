//! The ripple of changed lines. Deleted code has no tree, and directives and types have no nodes, so those are judged
//! by the names in them.

use std::collections::BTreeSet;

use super::criterion::Selection;
use super::lexical::{directives, without_comments, words};
use super::marks::Aids;
use super::world::{Point, World};
use super::{Analysis, Answer, Change, Options, QueryError};
use crate::base::IdVec;
use crate::ir::{Base, FunctionId, NodeId, Op, Referent};
use crate::memory::{RegionId, RegionSetId};
use crate::sdg::Direction;
use crate::source::{SourceFile, Span};

/// Without one of these, any of a function's code may run when it did not before.
const STEERING_WORDS: [&str; 12] =
    ["if", "else", "for", "while", "do", "switch", "case", "default", "break", "continue", "goto", "return"];
const TYPE_WORDS: [&str; 12] =
    ["void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "const", "struct", "enum"];

#[derive(Default)]
struct Changed {
    selection: Selection,
    /// Every use of these has changed.
    names: BTreeSet<String>,
    /// The functions that lost code, each with the names that it lost.
    losses: Vec<(FunctionId, BTreeSet<String>)>,
}

impl Analysis {
    pub(super) fn impact(&self, changes: &[Change], options: &Options) -> Result<Answer, QueryError> {
        let mut changed =
            Changed { selection: Selection { has_whole_calls: true, ..Selection::default() }, ..Changed::default() };
        for changes in changes.chunk_by(|left, right| left.file == right.file) {
            let Some(file) = self.sources.get(changes[0].file) else { continue };
            let plain = without_comments(file.text());
            let directives = directives(&plain);
            changes.iter().for_each(|change| self.add_change(file, (&plain, &directives), change, &mut changed));
        }
        self.add_uses_of_names(&mut changed);
        let mut selection = changed.selection;
        let touched = || {
            selection
                .nodes
                .iter()
                .map(|&(function, _)| function)
                .chain(changed.losses.iter().map(|&(function, _)| function))
        };
        let is_dead = |function: FunctionId| {
            let copies = self.program.functions[function]
                .body
                .source
                .map(|source| self.functions_around(source.name.file, source.name.start));
            copies.is_some_and(|copies| copies.iter().all(|&copy| !self.live.has(copy)))
        };
        let world = if touched().collect::<BTreeSet<_>>().into_iter().any(is_dead) { self.whole() } else { &self.live };
        for (function, names) in &changed.losses {
            self.add_loss(world, *function, names, &mut selection);
        }
        let selections = [selection];
        let found = world.slice(&selections, Direction::Forward, &world.lens(options, &self.sources), options)?;
        let if_empty =
            if changes.is_empty() { "no C source has changed" } else { "the changed lines affect no code that runs" };
        let mut answer = self.answer(&found, self.marks(&found, Aids::Hidden), &selections, if_empty);
        if !changed.losses.is_empty() {
            answer.notes.push("deleted code is taken to have written all that it names".into());
        }
        Ok(answer)
    }

    fn add_change(
        &self,
        file: &SourceFile,
        (plain, directives): (&str, &[std::ops::Range<usize>]),
        change: &Change,
        changed: &mut Changed,
    ) {
        let start_of = |line| file.line_span(line).map_or(plain.len() as u32, |line| line.start);
        let span = Span { file: file.id, start: start_of(change.lines.start), end: start_of(change.lines.end) };
        let Selection { nodes, tokens, .. } = self.select_text(span);
        changed.selection.nodes.extend(nodes);
        changed.selection.tokens.extend(tokens);
        let (old, new) = (without_comments(&change.removed), plain.get(span.range()).unwrap_or_default());
        let around = self.functions_around(file.id, span.start);
        let touched =
            directives.iter().filter(|range| range.start < span.end as usize && (span.start as usize) < range.end);
        let old_directives = self::directives(&old);
        for directive in
            touched.map(|range| &plain[range.clone()]).chain(old_directives.iter().map(|range| &old[range.clone()]))
        {
            match words(directive).map(|(_, word)| word).collect::<Vec<_>>()[..] {
                ["define" | "undef", name, ..] => _ = changed.names.insert(name.to_owned()),
                // Which code a conditional leaves in may have changed.
                _ => changed.selection.nodes.extend(around.iter().map(|&function| (function, NodeId::ENTRY))),
            }
        }
        if around.is_empty() {
            changed.names.extend([old.as_str(), new].into_iter().flat_map(declared_names).map(str::to_owned));
        }
        let (before, after) = (uses_of_words(&old), uses_of_words(new));
        let lost: BTreeSet<String> = before.difference(&after).map(|&(word, _)| word.to_owned()).collect();
        changed.losses.extend(around.into_iter().filter(|_| !lost.is_empty()).map(|function| (function, lost.clone())));
    }

    /// A macro that uses a changed name has changed too.
    fn add_uses_of_names(&self, changed: &mut Changed) {
        if changed.names.is_empty() {
            return;
        }
        let texts: Vec<String> = self.sources.user_files().iter().map(|file| without_comments(file.text())).collect();
        let lines = texts.iter().flat_map(|text| {
            directives(text).into_iter().map(|range| words(&text[range]).map(|(_, word)| word).collect::<Vec<_>>())
        });
        let mut macros: Vec<Vec<&str>> = lines.filter(|words| words.len() > 2 && words[0] == "define").collect();
        while let Some(index) =
            macros.iter().position(|words| words[2..].iter().any(|&word| changed.names.contains(word)))
        {
            changed.names.insert(macros.swap_remove(index)[1].to_owned());
        }
        for (function, linked) in self.program.functions.enumerated() {
            let using =
                linked.body.tokens.pairs().filter(|&(_, &token)| changed.names.contains(self.sources.text(token)));
            changed.selection.nodes.extend(using.map(|(node, _)| (function, node)));
        }
    }

    /// Selects what deleted code could have affected: the readers of what it named, and of what that points to.
    fn add_loss(&self, world: &World, function: FunctionId, names: &BTreeSet<String>, selection: &mut Selection) {
        if STEERING_WORDS.iter().any(|&word| names.contains(word)) {
            selection.nodes.push((function, NodeId::ENTRY));
        }
        let mut is_written = IdVec::<RegionId, bool>::filled(false, world.memory.regions.all.len());
        for (other, linked) in self.program.functions.enumerated() {
            for mention in linked.body.mentions.iter().filter(|mention| names.contains(self.sources.text(mention.name)))
            {
                let is_named = other == function || !matches!(mention.referent, Referent::Local(_));
                match linked.body.nodes[mention.node].op {
                    Op::Read(_) | Op::Entry if is_named => selection.nodes.push((other, mention.node)),
                    Op::Write(_) | Op::Address(_) if is_named => {}
                    _ => continue,
                }
                for &instance in &world.instances_of[other] {
                    let point = Point { instance, node: mention.node };
                    let behind = if other == function { world.accesses_through(point) } else { Vec::new() };
                    let regions = behind
                        .into_iter()
                        .chain([point])
                        .flat_map(|point| world.memory.regions.of(point.instance, point.node));
                    regions.for_each(|&region| is_written[region] = true);
                }
            }
        }
        let overlaps: IdVec<RegionSetId, bool> = world
            .memory
            .regions
            .sets
            .enumerated()
            .map(|(_, set)| set.iter().any(|&region| is_written[region]))
            .collect();
        for (instance, own) in world.memory.instances.enumerated() {
            for (node, _) in own.body.nodes.enumerated().filter(|(_, node)| matches!(node.op, Op::Read(_))) {
                if matches!(world.memory.regions.access(instance, node), crate::memory::Access::Shared { regions, .. } if overlaps[regions])
                {
                    let shown = world.shown_as(world.graph.vertex(instance, node));
                    selection.nodes.extend(
                        shown.and_then(|point| Some((world.memory.instances[point.instance].function()?, point.node))),
                    );
                }
            }
        }
    }
}

impl World {
    /// The accesses and arguments that go where a variable points: those that use its value, or that pass it in.
    fn accesses_through(&self, variable: Point) -> Vec<Point> {
        let body = self.body(variable.instance);
        let is_user = |&node: &NodeId| {
            body.place_of(node).is_some_and(|place| place.base == Base::Pointer(variable.node))
                || body.nodes[node].op == Op::Argument && body.values(node).any(|value| value == variable.node)
        };
        let mut points: Vec<Point> = body.nodes.ids().filter(is_user).map(|node| Point { node, ..variable }).collect();
        if let Some(index) =
            body.parameters.iter().position(|&parameter| body.values(variable.node).any(|value| value == parameter))
        {
            let sites =
                self.memory.calls.callers[variable.instance].iter().map(|&link| self.memory.calls.links[link].site);
            points.extend(sites.filter_map(|site| {
                Some(Point {
                    instance: site.instance,
                    node: self.body(site.instance).calls[site.call].arguments.get(index)?.node,
                })
            }));
        }
        points
    }
}

/// The words that may have an effect, each with whether it is the target of a plain assignment.
fn uses_of_words(text: &str) -> BTreeSet<(&str, bool)> {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let uses = lines.flat_map(|line| {
        let sign = line.rfind('=').filter(|_| !line.contains('(') && !line.contains("++") && !line.contains("--"));
        words(line)
            .filter(move |&(at, _)| sign.is_none_or(|sign| at < sign))
            .map(move |(_, word)| (word, sign.is_some()))
    });
    uses.filter(|(word, _)| !TYPE_WORDS.contains(word)).collect()
}

/// The names that lines outside functions may declare.
fn declared_names(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_start().starts_with('#')).flat_map(|line| {
        // A prototype's parameters are nobody's business, and an initialiser has nodes.
        let head = &line[..line.find(['=', '(']).unwrap_or(line.len())];
        let is_last = |&(at, word): &(usize, &str)| {
            !head[at + word.len()..]
                .trim_start()
                .starts_with(|next: char| next == '*' || next == '_' || next.is_alphabetic())
        };
        words(head).filter(is_last).map(|(_, word)| word).filter(|word| !TYPE_WORDS.contains(word)).collect::<Vec<_>>()
    })
}
