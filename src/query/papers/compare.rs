//! The papers' experiments, on the user's program.

use std::time::Instant;

use crate::base::{id_range, uncancelled};
use crate::ir::{FunctionId, NodeId, Op, Program};
use crate::memory::{Method, Models, Roots};
use crate::query::ask::chop::find_chop;
use crate::query::ask::slice::find_slice;
use crate::query::engine::found::Found;
use crate::query::engine::world::World;
use crate::query::engine::worlds::live_roots;
use crate::query::present::marks::Aids;
use crate::query::present::presenter::Presenter;
use crate::query::select::criterion::Selection;
use crate::query::{Algorithm, Comparison, ComparisonRow, ComparisonTable, Jumps, Linked, Mark, Options, QueryError};
use crate::sdg::{Direction, Ports};

const SLICERS: [(&str, Algorithm); 8] = [
    ("insensitive", Algorithm::Insensitive),
    ("call-strings:1", Algorithm::CallStrings(1)),
    ("call-strings:2", Algorithm::CallStrings(2)),
    ("folded:1", Algorithm::Folded(Some(1))),
    ("folded:2", Algorithm::Folded(Some(2))),
    ("folded", Algorithm::Folded(None)),
    ("reuse", Algorithm::Reuse),
    ("summary", Algorithm::Summary),
];
const CHOPPERS: [(&str, Algorithm); 6] = [
    ("insensitive", Algorithm::Insensitive),
    ("call-strings:2", Algorithm::CallStrings(2)),
    ("folded:2", Algorithm::Folded(Some(2))),
    ("mixed", Algorithm::Mixed),
    ("summary", Algorithm::Summary),
    ("merged", Algorithm::Merged),
];

/// Each criterion is a read, and each chop leads to it from the entry or an earlier write of its function.
pub(crate) fn compare(presenter: Presenter, live: &World, models: &Models, criteria: usize, seed: u64) -> Comparison {
    let Linked { program, sources, .. } = presenter.linked();
    let pairs = draw_criteria(program, live, criteria, seed);
    if pairs.is_empty() {
        return Comparison { notes: vec!["the program reads no variable".into()], ..Comparison::default() };
    }
    let with = |algorithm| Options { algorithm: Some(algorithm), ..Options::default() };
    let slices = |name: &str, world: &World, options: Options| {
        let lens = uncancelled(|monitor| world.lens(&options, Direction::Backward, sources, monitor));
        measure(presenter, name, &pairs, |ends| find_slice(world, &ends[1..], Direction::Backward, &lens, &options))
    };
    let chops = |(name, algorithm): (&str, Algorithm)| {
        measure(presenter, name, &pairs, |ends| Ok(find_chop(live, ends, &live.precise, &with(algorithm))?.found))
    };
    let roots = Roots { forgets_context: true, method: live.memory.method, ..live_roots(program) };
    let savings = vec![
        slices("default", live, Options::default()),
        slices("without context recovery", &World::build_unwatched(program, models, &roots), Options::default()),
        slices("algorithm 2 for jumps", live, Options { jumps: Jumps::Augmented, ..Options::default() }),
    ];
    let tables = vec![
        ComparisonTable {
            title: "slices",
            rows: rated(SLICERS.map(|(name, algorithm)| slices(name, live, with(algorithm))).into()),
        },
        ComparisonTable { title: "chops", rows: rated(CHOPPERS.map(chops).into()) },
        ComparisonTable { title: "savings", rows: savings },
    ];
    let by_type = (live.memory.method >= Method::ByType)
        .then(|| "structs are told apart by type here, which leaves little context to recover".into());
    Comparison { criteria: pairs.len(), tables, notes: [savings_of_classes(live)].into_iter().chain(by_type).collect() }
}

fn draw_criteria(program: &Program, live: &World, count: usize, seed: u64) -> Vec<[Selection; 2]> {
    let running =
        program.functions.enumerated().filter(|&(id, function)| function.body.source.is_some() && live.has(id));
    let named = running.flat_map(|(id, function)| {
        function.body.mentions.iter().map(move |mention| (id, mention.node, function.body.nodes[mention.node].op))
    });
    let mut reads: Vec<(FunctionId, NodeId)> =
        named.filter(|(.., op)| matches!(op, Op::Read(_))).map(|(function, node, _)| (function, node)).collect();
    let mut random = fastrand::Rng::with_seed(seed);
    reads.dedup();
    random.shuffle(&mut reads);
    let ends = |(function, read): (FunctionId, NodeId)| {
        let body = &program.functions[function].body;
        let writes: Vec<NodeId> =
            id_range(&(NodeId::ENTRY..read)).filter(|&node| matches!(body.nodes[node].op, Op::Write(_))).collect();
        [random.choice(writes).unwrap_or(NodeId::ENTRY), read]
            .map(|node| Selection { nodes: vec![(function, node)], ..Selection::default() })
    };
    reads.into_iter().take(count).map(ends).collect()
}

/// An algorithm that stops at its budget is not tried again.
fn measure<'w>(
    presenter: Presenter,
    name: &str,
    pairs: &[[Selection; 2]],
    answer: impl Fn(&[Selection; 2]) -> Result<Found<'w>, QueryError>,
) -> ComparisonRow {
    let (mut seconds, mut tried) = (0.0, 0.0);
    let lines = pairs.iter().map(|ends| {
        let start = Instant::now();
        let found = answer(ends);
        (seconds, tried) = (seconds + start.elapsed().as_secs_f64(), tried + 1.0);
        let line_of = |mark: Mark| presenter.linked().sources.line_at(mark.span);
        let mut lines: Vec<_> = presenter.marks(&found.ok()?, Aids::Hidden).into_iter().map(line_of).collect();
        lines.dedup();
        Some(lines.len() as f64)
    });
    let mean_lines = lines.sum::<Option<f64>>().map(|lines| lines / pairs.len() as f64);
    ComparisonRow { name: name.to_owned(), mean_lines, mean_milliseconds: 1000.0 * seconds / tried, precision: None }
}

fn savings_of_classes(world: &World) -> String {
    let (memory, mut classes, mut regions) = (&world.memory, 0, 0);
    for (link, actuals) in memory.calls.links.iter().zip(world.graph.actuals.iter()) {
        let fixed = Ports::FIRST_PARAMETER + world.body(link.callee).parameters.len() + Ports::FIRST_CLASS_WRITTEN;
        classes += id_range(&(actuals.ins().start..actuals.outs().end)).count() - fixed;
        regions += memory.effects.of_instance[link.callee].len();
    }
    format!(
        "equivalence classes change no answer: with them calls pass memory through {classes} nodes, and without them through {regions}"
    )
}

/// Between the first row and the last.
fn rated(mut rows: Vec<ComparisonRow>) -> Vec<ComparisonRow> {
    let (widest, narrowest) = (rows.first().and_then(|row| row.mean_lines), rows.last().and_then(|row| row.mean_lines));
    if let Some((widest, narrowest)) = widest.zip(narrowest).filter(|(widest, narrowest)| widest > narrowest) {
        rows.iter_mut().for_each(|row| {
            row.precision = row.mean_lines.map(|lines| 100.0 * (widest - lines) / (widest - narrowest))
        });
    }
    rows
}
