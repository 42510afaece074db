//! Inclusion-based points-to analysis, which finds the call graph on the way.
//!
//! It has two layouts. *By offset*, a location is a range of bits in an object. Where that explodes, as it does behind
//! allocators of a program's own, it runs again *by type*: all structs of one type that a pointer can reach are one
//! object, with their members kept apart. Each layout has a finer and a coarser [`Method`].

mod by_type;
mod constraints;
mod explain;
mod regions;
mod solver;
mod space;

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use self::by_type::covers::Covers;
use self::by_type::fit::Casts;
use self::by_type::objects::Typed;
use self::constraints::calls::Cloning;
use self::constraints::outside::Outside;
use self::explain::Conversion;
pub(crate) use self::explain::Reason;
use self::solver::pool::Pool;
use self::solver::rules::Rules;
use self::solver::{Due, SetId, Solver};
use self::space::location::{LocationId, ObjectId, ObjectKind, Space};
use self::space::shape::ShapeId;
use super::prepass::{self, Allocator, Facts, Prepass, WebId};
use super::{Budgets, Instance, InstanceId, Layout, Link, LinkId, Method, Models, Regions, Roots};
use crate::base::{Cancelled, IdVec, Monitor, uncancelled};
use crate::ir::{Entity, FunctionId, LocalId, NodeId, PlaceId, Program, Ty};

/// The analysis by offset may do this much work, and this much more for each node of the program.
const WORK_FOR_ANY_PROGRAM: usize = 1_000_000;
const WORK_PER_NODE: usize = 12;
/// The analysis by type pools sets with more locations, once it has done that same work for any program.
const LARGEST_UNPOOLED: usize = 128;
/// The analysis by offset has also failed once this many members were sought in objects that do not seem to have them.
const MISFITS_FOR_ANY_PROGRAM: usize = 1_500;

pub(super) struct Solution {
    pub(super) method: Method,
    pub(super) instances: IdVec<InstanceId, Instance>,
    pub(super) links: IdVec<LinkId, Link>,
    pub(super) regions: Regions,
    /// Some calls share an instance only because there was no room for more.
    pub(super) is_cloning_capped: bool,
}

pub(super) fn solve(
    program: &Program,
    models: &Models,
    roots: &Roots,
    monitor: &dyn Monitor,
) -> Result<Solution, Cancelled> {
    with_input(program, models, monitor, |input| {
        let mut method = roots.method;
        let mut analysis = PointsTo::new(input, method);
        while !analysis.run(roots)? {
            let has_misfits = method == Method::Untyped && analysis.has_too_many_misfits();
            method = if has_misfits { Method::Fitting } else { Method::ByType };
            analysis = PointsTo::new(input, method);
        }
        let method = if analysis.solver.has_pool() { Method::Pooled } else { method };
        let regions = analysis.regions();
        let PointsTo { instances, links, cloning, .. } = analysis;
        Ok(Solution { method, instances, links, regions, is_cloning_capped: cloning.is_capped })
    })
}

/// Solves once more by `roots.method`, to tell why accesses at these two places alias.
pub(crate) fn explain(
    program: &Program,
    models: &Models,
    roots: &Roots,
    ends: [&[(FunctionId, NodeId)]; 2],
) -> Vec<Reason> {
    uncancelled(|monitor| {
        with_input(program, models, monitor, |input| {
            let mut analysis = PointsTo::new(input, roots.method);
            (analysis.conversions, analysis.solver.journal) = (Some(Vec::new()), Some(Default::default()));
            analysis.run(roots)?;
            Ok(analysis.explain(ends))
        })
    })
}

fn with_input<T>(program: &Program, models: &Models, monitor: &dyn Monitor, work: impl FnOnce(Input) -> T) -> T {
    let Prepass { facts, allocators } = &Prepass::of(program, models);
    let puns = &prepass::puns(program, models);
    let (casts, byte_copiers) = (&Casts::of(program, puns), &prepass::find_byte_copiers(program));
    let sets_jumps = facts.iter().any(|facts| facts.sets_jump);
    work(Input { program, models, facts, allocators, puns, casts, byte_copiers, sets_jumps, monitor })
}

#[derive(Clone, Copy)]
struct Input<'p> {
    program: &'p Program,
    models: &'p Models,
    facts: &'p IdVec<FunctionId, Facts>,
    allocators: &'p IdVec<FunctionId, Allocator>,
    puns: &'p [[Ty<'p>; 2]],
    casts: &'p Casts,
    byte_copiers: &'p IdVec<FunctionId, bool>,
    /// Unknown code may `longjmp`.
    sets_jumps: bool,
    monitor: &'p dyn Monitor,
}

/// The pointers in a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
enum Pointer {
    #[default]
    None,
    One(LocationId),
    Many(SetId),
}

struct PointsTo<'p> {
    input: Input<'p>,
    layout: Layout,
    trusts_types: bool,
    pool: Pool<'p>,
    space: Space,
    solver: Solver,
    rules: Rules<'p>,
    typed: Typed,
    covers: Covers,
    outside: Outside,
    cloning: Cloning,
    instances: IdVec<InstanceId, Instance>,
    frames: IdVec<InstanceId, InstancePointers<'p>>,
    links: IdVec<LinkId, Link>,
    entities: FxHashMap<Entity, ObjectId>,
    /// Instances whose constraints are still to be made.
    waiting: VecDeque<InstanceId>,
    /// Kept only to explain a result.
    conversions: Option<Vec<Conversion>>,
}

/// The pointers of one instance.
#[derive(Default)]
struct InstancePointers<'p> {
    parameters: Vec<Pointer>,
    result: SetId,
    values: IdVec<NodeId, Pointer>,
    /// Where each place is.
    addresses: IdVec<PlaceId, Pointer>,
    objects: IdVec<LocalId, Option<ObjectId>>,
    /// A scalar that no pointer reaches needs no object.
    webs: IdVec<WebId, Option<Pointer>>,
    /// What a block allocated here is taken to hold.
    allocates: Option<BlockType<'p>>,
    /// The instance whose call made it.
    maker: Option<InstanceId>,
}

#[derive(Clone, Copy)]
struct BlockType<'p> {
    ty: Ty<'p>,
    /// The block is converted to that type at once, and nothing hints at another.
    is_firm: bool,
}

impl<'p> PointsTo<'p> {
    fn new(input: Input<'p>, method: Method) -> Self {
        let layout = method.layout();
        let size = input.program.functions.iter().map(|function| function.body.nodes.len()).sum();
        Self {
            input,
            layout,
            trusts_types: method != Method::Untyped,
            pool: Pool::default(),
            space: Space::new(layout),
            solver: Solver::default(),
            rules: Rules::default(),
            typed: Typed::default(),
            covers: Covers::default(),
            outside: Outside::default(),
            cloning: Cloning::new(size, layout),
            instances: IdVec::default(),
            frames: IdVec::default(),
            links: IdVec::default(),
            entities: FxHashMap::default(),
            waiting: VecDeque::new(),
            conversions: None,
        }
    }

    /// False if it gave up.
    fn run(&mut self, roots: &Roots) -> Result<bool, Cancelled> {
        if self.layout == Layout::ByType {
            self.relate_puns();
            if roots.budgets == Budgets::Spent {
                self.solver.open_pool(0);
            }
        }
        self.start(roots);
        if !self.settle()? {
            return Ok(false);
        }
        // One at a time, since each may reach the next.
        for &function in &roots.leftovers {
            if !self.has_instance_of(function) {
                self.call_from_outside(function);
                if !self.settle()? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn settle(&mut self) -> Result<bool, Cancelled> {
        for round in 0usize.. {
            if round.is_multiple_of(1024) {
                self.input.monitor.check()?;
            }
            match self.layout {
                Layout::ByOffset if self.is_over_budget() || self.has_too_many_misfits() => return Ok(false),
                Layout::ByType if self.solver.work > WORK_FOR_ANY_PROGRAM => self.solver.open_pool(LARGEST_UNPOOLED),
                _ => {}
            }
            // Sets settle before more code is added, so that an explosion shows early.
            match self.solver.next_due() {
                Some(Due::Locations(rule, locations)) => self.apply(rule, &locations),
                Some(Due::Pooled(rule, pool)) => self.watch_pool(pool, self.rules.all[rule]),
                None if let Some(instance) = self.waiting.pop_front() => self.constrain(instance),
                None => break,
            }
        }
        Ok(true)
    }

    fn is_over_budget(&self) -> bool {
        self.solver.work > WORK_FOR_ANY_PROGRAM + WORK_PER_NODE * self.cloning.program_size
    }

    fn has_too_many_misfits(&self) -> bool {
        self.space.misfits > MISFITS_FOR_ANY_PROGRAM + self.cloning.program_size / 200
    }

    fn new_object(&mut self, kind: ObjectKind, shape: ShapeId) -> ObjectId {
        let first_cell = self.solver.new_sets(self.space.shapes.all[shape].cells as usize);
        self.space.add(kind, shape, first_cell)
    }

    /// One cell of any size.
    fn new_blob(&mut self, kind: ObjectKind) -> LocationId {
        let shape = self.space.shapes.blob(space::shape::ENDLESS);
        let object = self.new_object(kind, shape);
        self.space.first_element(object)
    }

    fn flow(&mut self, from: Pointer, to: SetId) {
        match from {
            Pointer::None => {}
            Pointer::One(location) => self.solver.insert(to, location),
            Pointer::Many(set) => self.solver.include(set, to),
        }
    }

    fn join(&mut self, pointers: impl Iterator<Item = Pointer>) -> Pointer {
        let mut pointers: Vec<Pointer> = pointers.filter(|&pointer| pointer != Pointer::None).collect();
        pointers.dedup();
        if pointers.len() <= 1 {
            return pointers.pop().unwrap_or_default();
        }
        let set = self.solver.new_sets(1);
        pointers.into_iter().for_each(|pointer| self.flow(pointer, set));
        Pointer::Many(set)
    }

    fn cells_of(&self, location: LocationId) -> Range<SetId> {
        self.space.all_cells(self.space.locations[location].object)
    }
}
