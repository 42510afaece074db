//! The three ways to walk agree.

use std::collections::{BTreeMap, BTreeSet};

use super::flood::Patience;
use super::{Flood, STAGES, Stage, Walk};
use crate::base::{Id, Unwatched, id_range};
use crate::memory::{Budgets, Roots};
use crate::query::engine::world::World;
use crate::query::engine::worlds::live_roots;
use crate::query::{Options, for_tests};
use crate::sdg::{Direction, VertexId};

/// For each vertex and stage, the least distance at that stage or a later one.
#[derive(Debug, Default, PartialEq)]
struct LeastDistances(BTreeMap<(VertexId, Stage), u32>);

impl LeastDistances {
    fn add(&mut self, vertex: VertexId, stage: Stage, distance: u32) {
        for earlier in STAGES.into_iter().filter(|&earlier| earlier <= stage) {
            self.0.entry((vertex, earlier)).and_modify(|known| *known = distance.min(*known)).or_insert(distance);
        }
    }
}

/// Its calls have more ports than a word has bits, and one distance has more vertices than a batch.
fn wide_program() -> String {
    let each = |text: fn(usize) -> String| (0..150).map(text).collect::<String>();
    let (globals, sum) = (each(|n| format!("int g{n};")), each(|n| format!(" + g{n}")));
    let (copies, writes) = (each(|n| format!("g{n} += g{};", n * 7 % 150)), each(|n| format!("g{n} = argc + {n};")));
    format!("{globals} void mix(void) {{ {copies} }} int main(int argc) {{ {writes} mix(); mix(); return 0{sum}; }}")
}

#[test]
fn a_sweep_finds_the_distances_of_a_run() {
    let (models, mut random, mut compared) = (for_tests::models(), fastrand::Rng::with_seed(1), 0);
    let cases = for_tests::cases(&["calls", "control", "library"]).into_iter().map(|(_, source)| source);
    for source in std::iter::once(wide_program()).chain(cases.collect::<BTreeSet<_>>()) {
        let linked = for_tests::linked(&source, &models);
        let world = World::build_unwatched(&linked.program, &models, &live_roots(&linked.program));
        let vertices: Vec<VertexId> = world.graph.parts.iter().flat_map(|part| id_range(&part.vertices)).collect();
        for (direction, stage) in
            [Direction::Backward, Direction::Forward].into_iter().flat_map(|it| STAGES.map(|stage| (it, stage)))
        {
            let options = Options { data_only: random.u8(..4) == 0, ..Options::default() };
            let lens = world.lens(&options, direction, &linked.sources, &Unwatched).unwrap();
            let seeds = random.choose_multiple(vertices.iter().copied(), 1 + vertices.len() / 50);
            let (depth, is_insensitive) = (random.choice([1, 3, u32::MAX, u32::MAX]).unwrap(), random.u8(..4) == 0);
            let walk = || Walk { depth, is_insensitive, ..Walk::new(&world, &lens, direction) };
            let (mut of_run, mut of_sweep) = (LeastDistances::default(), LeastDistances::default());
            walk().run(seeds.iter().copied(), stage, |visit| of_run.add(visit.vertex, visit.stage, visit.distance));
            walk().sweep(&seeds, stage, |vertex, stage, distance| of_sweep.add(vertex, stage, distance));
            assert!(of_run == of_sweep, "{direction:?} from {seeds:?} at {stage:?} in\n{source}");
            compared += of_run.0.len();
        }
    }
    assert!(compared > 10_000, "only {compared} distances were compared");
}

#[test]
fn a_flood_finds_what_a_sweep_does_whichever_trunks_are_known() {
    let (models, mut random, mut with_trunks) = (for_tests::models(), fastrand::Rng::with_seed(1), 0);
    let cases = for_tests::cases(&["calls", "control", "library"]).into_iter().map(|(_, source)| source);
    for source in std::iter::once(wide_program()).chain(cases.collect::<BTreeSet<_>>()) {
        let linked = for_tests::linked(&source, &models);
        // All memory then has hubs.
        let roots = Roots { budgets: Budgets::Spent, ..live_roots(&linked.program) };
        let world = World::build_unwatched(&linked.program, &models, &roots);
        for direction in [Direction::Backward, Direction::Forward].repeat(20) {
            let seeds = [VertexId::new(random.usize(..world.graph.vertices.len()))];
            let mut of_sweep = BTreeMap::new();
            Walk::new(&world, &world.precise, direction).sweep(&seeds, Stage::Up, |vertex, _, distance| {
                of_sweep.entry(vertex).and_modify(|known| *known = distance.min(*known)).or_insert(distance);
            });
            let patience = Patience {
                for_steps: random.usize(..20),
                nearest_horizon: random.u32(..3),
                for_trunks: random.usize(..40),
            };
            let flood = Flood::with(patience, &world, direction, &seeds);
            let mut of_flood = BTreeMap::from_iter(flood.reached.ones().map(|it| (VertexId::new(it), flood.horizon)));
            for &(vertex, distance) in &flood.near {
                of_flood.insert(vertex, distance.min(of_flood[&vertex]));
            }
            of_sweep.values_mut().for_each(|distance| *distance = flood.horizon.min(*distance));
            assert!(of_flood == of_sweep, "{direction:?} from {seeds:?} in\n{source}");
            world.search_for_gates().filter(|_| random.bool()).into_iter().for_each(|search| search());
            with_trunks += usize::from(!flood.trunks.is_empty());
        }
    }
    assert!(with_trunks > 100, "only {with_trunks} floods met a trunk");
}
