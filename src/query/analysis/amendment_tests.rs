//! An edit that bears on no pointer keeps what was found of them, and still ends as a fresh start does.

use std::sync::Arc;

use super::{Analysis, Ancestor, Foresee, Heritage};
use crate::base::{Monitor, Unwatched};
use crate::memory::{Method, Roots};
use crate::query::codebase::Bundle;
use crate::query::engine::world::World;
use crate::query::engine::worlds::{Code, Salvage, live_roots};
use crate::query::{Basis, Unanswered, for_tests};
use crate::sdg::Direction;

pub(super) const SHOP: &str = "\
void *malloc(unsigned long), *memset(void *, int, unsigned long);
int puts(const char *), ring(void *);
void exit(int);
struct item { struct item *next; char *name; int price, count; long sold; union { int code; char *tag; } as; };
struct shop { struct item *first, *last; struct item spare; int open; int (*rate)(struct item *); } shop, *current;
int total, limit, days[4];
long takings;
static int value(struct shop *at, struct item *item, int depth);
static int flat(struct item *item) { return item->price; }
static int sum(struct shop *at, struct item *item, int depth) {
    int n = 0; long wide = depth; char *text = item->name; struct item *other = at->last;
    /* slot */
    for (; item; item = item->next)
        n += value(at, item, depth - 1);
    /* slot */
    return n + *text + other->count + wide;
}
static int value(struct shop *at, struct item *item, int depth) {
    int n = at->rate(item); long wide = 0; char *text = 0; struct item *other = &at->spare;
    /* slot */
    if (depth) n += sum(at, item->next, depth);
    /* slot */
    return n;
}
static void stock(struct shop *at, struct item *item, int depth) {
    int n = limit; long wide = item->sold; char *text = item->as.tag; struct item *other = malloc(sizeof *other);
    /* slot */
    memset(other, 0, sizeof *other);
    other->next = at->first; other->name = text; at->last = at->first = other;
    /* slot */
    if (!at->open) exit(1);
    total += n; days[n] = item->as.code; takings += 1;
}
int unused(struct shop *at, struct item *item, int depth) {
    int n = shop.open; long wide = 0; char *text = 0; struct item *other = current->first;
    /* slot */
    return n;
}
int main(int argc, char **argv) {
    struct item one = { 0, argv[1] };
    current = &shop; shop.rate = flat; shop.spare.price = argc;
    stock(current, &one, argc);
    ring(&one);
    return sum(&shop, shop.first, argc) + total + days[2];
}
";

pub(super) const HARMLESS: [&str; 16] = [
    "n += depth;",
    "item->price += n;",
    "other->count = item->count * 2;",
    "at->first->count++;",
    "if (item->price > limit) total = n;",
    "while (n < item->count) n++;",
    "{ int own = days[n]; limit = own; }",
    "item->sold += 1;",
    "takings += n;",
    "wide += 1;",
    "if (text && item->name) n = 0;",
    "item = item->next;",
    "at->first = item;",
    "item->as.code = shop.open;",
    "if (at->rate) at->open = 0;",
    "for (;;) {}",
];

pub(super) const HARMFUL: [&str; 10] = [
    "text = item->name;",
    "item->name = text;",
    "item->sold = wide;",
    "wide = (long)text;",
    "*text = n;",
    "item = (struct item *)text;",
    "n = puts(text);",
    "days[1] = n;",
    "at->rate = flat;",
    "n = at->spare.count;",
];

pub(super) fn analysis(source: &str, earlier: Option<&Arc<Analysis>>, foresee: Option<Foresee>) -> Analysis {
    let (models, mut salvage) = (for_tests::models(), Salvage::default());
    let linked = for_tests::linked(source, &models);
    earlier.into_iter().for_each(|earlier| earlier.add_to(&mut salvage));
    let ancestor = earlier.filter(|_| foresee.is_none()).and_then(|analysis| {
        let edited = linked.program.edited_since(&analysis.linked.program, |_| true)?;
        Some(Ancestor { analysis: analysis.clone(), edited })
    });
    let forerunner = earlier.filter(|_| foresee.is_some()).cloned();
    let bundle = Bundle::Uncompiled(linked.units[0].file);
    let heritage = Heritage { ancestor, forerunner, salvage: salvage.into(), foresee };
    let rebuild = Box::new(|_, _: &dyn Monitor| Err(Unanswered::Cancelled));
    Analysis::build(linked, bundle, &models, rebuild, heritage, Basis::Likely, &Unwatched).unwrap()
}

/// With all of its worlds.
pub(super) fn fresh_by_type(source: &str) -> Arc<Analysis> {
    let mut fresh = analysis(source, None, None);
    let (program, models) = (&fresh.linked.program, fresh.worlds.models());
    let roots = Roots { method: Method::ByType, ..live_roots(program) };
    fresh.worlds.replace_live(World::build_unwatched(program, models, &roots));
    worlds(&fresh);
    fresh.into()
}

fn amended(source: &str, earlier: &Arc<Analysis>) -> Option<Arc<Analysis>> {
    let keeps_calls = |it: &Analysis| Arc::ptr_eq(&it.worlds.live.memory.calls, &earlier.worlds.live.memory.calls);
    Some(analysis(source, Some(earlier), None)).filter(keeps_calls).map(Arc::new)
}

fn worlds(analysis: &Analysis) -> Vec<&World> {
    let of_code = |code| [Basis::Whole, Basis::Likely].map(|basis| analysis.world(code, basis, &Unwatched).unwrap());
    [Code::Live, Code::All].into_iter().flat_map(of_code).collect()
}

#[track_caller]
fn assert_as_fresh(amended: &Analysis, source: &str) {
    for (own, fresh) in worlds(amended).into_iter().zip(worlds(&fresh_by_type(source))) {
        let [own, fresh] = [own, fresh].map(|World { memory, graph, precise, .. }| {
            let instances = memory.instances.ids();
            let accesses = Vec::from_iter(instances.clone().map(|id| memory.regions.accesses_of(id)));
            let edges = Vec::from_iter(graph.vertices.ids().map(|vertex| graph.edges(vertex, Direction::Backward)));
            let summaries = Vec::from_iter(instances.map(|id| precise.summary(id, Direction::Backward)));
            (&memory.regions.all, &memory.regions.sets, accesses, edges, summaries)
        });
        assert!(own == fresh, "{source}");
    }
}

fn filled(slots: &[Vec<&str>]) -> String {
    SHOP.split("/* slot */")
        .zip(slots.iter().map(|it| it.concat()).chain([String::new()]))
        .fold(String::new(), |text, (fixed, slot)| text + fixed + &slot)
}

#[test]
fn only_statements_that_bear_on_no_pointer_keep_the_aliasing() {
    let before = fresh_by_type(SHOP);
    for statement in HARMLESS.into_iter().chain(HARMFUL) {
        let source = SHOP.replacen("/* slot */", statement, 1);
        let after = amended(&source, &before);
        assert_eq!(after.is_some(), HARMLESS.contains(&statement), "{statement}");
        after.into_iter().for_each(|after| assert_as_fresh(&after, &source));
    }
}

#[test]
fn pointers_are_not_tried_by_offset_again_unless_the_edit_could_help_that() {
    // A small program is followed by type only if that is taken over.
    let after = |statement| {
        let source = SHOP.replacen("/* slot */", statement, 1);
        (analysis(&source, Some(&fresh_by_type(SHOP)), None), source)
    };
    let (with_call, source) = after("n = puts(text);");
    assert_eq!(with_call.worlds.live.memory.method, Method::ByType);
    assert_as_fresh(&with_call, &source);
    assert_eq!(after("other = (struct item *)at;").0.worlds.live.memory.method, Method::Untyped);
}

#[test]
fn a_function_may_grow_unless_its_size_decided_on_an_instance() {
    let source = |in_twice: &str, in_bump: &str| {
        let [in_twice, in_bump] = [in_twice, in_bump].map(|statement| statement.repeat(50));
        format!(
            "int total;
            static int twice(int n) {{ {in_twice} return 2 * n; }}
            static void bump(int *at, int n) {{ {in_bump} *at += n; }}
            int main(int argc, char **argv) {{ bump(&total, twice(argc)); return total; }}"
        )
    };
    let (before, grown) = (fresh_by_type(&source("", "")), source("n++;", ""));
    assert_as_fresh(&amended(&grown, &before).expect("an amendment"), &grown);
    assert!(amended(&source("", "n++;"), &before).is_none());
}

#[test]
fn after_any_series_of_amendments_the_graphs_are_those_of_a_fresh_start() {
    let (mut random, mut count) = (fastrand::Rng::with_seed(1), 0);
    let mut slots = vec![Vec::new(); SHOP.matches("/* slot */").count()];
    let mut latest = fresh_by_type(SHOP);
    for _ in 0..80 {
        let slot = random.choice(&mut slots).unwrap();
        match random.u8(..10) {
            0..4 if !slot.is_empty() => _ = slot.remove(random.usize(..slot.len())),
            4 => slot.push(random.choice(HARMFUL).unwrap()),
            _ => slot.insert(random.usize(..=slot.len()), random.choice(HARMLESS).unwrap()),
        }
        let source = filled(&slots);
        let after = amended(&source, &latest).inspect(|after| assert_as_fresh(after, &source));
        count += usize::from(after.is_some());
        latest = after.unwrap_or_else(|| fresh_by_type(&source));
    }
    assert!(count > 40, "only {count} edits were amendments");
}

#[test]
fn any_line_of_a_case_that_is_doubled_or_dropped_ends_as_a_fresh_start_does() {
    let (mut random, mut count) = (fastrand::Rng::with_seed(1), 0);
    for (_, source) in for_tests::cases(&["memory", "calls", "control"]) {
        let mut lines = Vec::from_iter(source.lines());
        let statements = (0..lines.len()).filter(|&at| lines[at].starts_with(' ') && lines[at].contains(" = "));
        let Some(at) = random.choice(Vec::from_iter(statements)) else { continue };
        if random.bool() {
            _ = lines.remove(at)
        } else {
            lines.insert(at, lines[at])
        }
        let edited = lines.join("\n");
        let after = amended(&edited, &fresh_by_type(&source));
        count += after.inspect(|after| assert_as_fresh(after, &edited)).into_iter().count();
    }
    assert!(count > 10, "only {count} edits were amendments");
}
