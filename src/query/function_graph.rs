//! One function's dependence graph and summary, for people to read (Livadas and Croll, "Program Slicing", section 9).

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::criterion::Selection;
use super::navigation::outline;
use super::world::World;
use super::{Analysis, Effect, FunctionGraph, GraphEdge, GraphNode, QueryError};
use crate::base::id_range;
use crate::ir::{FunctionId, NodeId, Op};
use crate::memory::{InstanceId, Mode, RegionId};
use crate::sdg::{Direction, EdgeKind, Ports, Role, VertexId};

/// What the memory that a function touches is called in it, or else in its callees.
type Names = FxHashMap<RegionId, String>;

impl Analysis {
    /// `name` is `FUNCTION` or `FILE:FUNCTION`.
    pub(crate) fn function_graph(&self, name: &str) -> Result<FunctionGraph, QueryError> {
        let copies = self.functions_named(name)?;
        let selection = Selection {
            nodes: copies.iter().map(|&function| (function, NodeId::ENTRY)).collect(),
            ..Selection::default()
        };
        let world = self.world_for(std::slice::from_ref(&selection));
        let instances: Vec<InstanceId> = world.points(&selection).map(|point| point.instance).collect();
        let first = instances.first().and_then(|&first| Some((first, outline(world.body(first))?)));
        let (instance, function) = first.ok_or_else(|| QueryError(format!("{name}() has no body")))?;
        let (nodes, edges) = self.drawing(world, instance);
        let mut summary: Vec<Effect> = Vec::new();
        for effect in instances.iter().flat_map(|&instance| self.effects(world, instance)) {
            let Some(known) = summary.iter_mut().find(|known| known.name == effect.name) else {
                summary.push(effect);
                continue;
            };
            known.modified = if known.modified == effect.modified { known.modified } else { "sometimes" };
            known.depends_on =
                known.depends_on.drain(..).chain(effect.depends_on).collect::<BTreeSet<_>>().into_iter().collect();
        }
        Ok(FunctionGraph { function, nodes, edges, summary })
    }

    /// The copies that units have of one function.
    fn functions_named(&self, name: &str) -> Result<Vec<FunctionId>, QueryError> {
        let (path, own) = name.rsplit_once(':').unwrap_or(("", name));
        let written = self
            .program
            .functions
            .enumerated()
            .filter_map(|(id, function)| Some((id, &function.body.name, function.body.source?.name)));
        let is_there = |file| self.sources.get(file).is_some_and(|file| file.path.ends_with(path) || file.name == path);
        let found: Vec<_> = written.clone().filter(|&(_, name, span)| name == own && is_there(span.file)).collect();
        let files: BTreeSet<&str> =
            found.iter().filter_map(|(.., span)| Some(self.sources.get(span.file)?.name.as_str())).collect();
        match files.len() {
            0 => {
                let nearest = written
                    .map(|(_, name, _)| (strsim::levenshtein(name, own), name))
                    .filter(|&(edits, _)| edits <= 2)
                    .min();
                let advice = nearest.map_or(String::new(), |(_, nearest)| format!("; the nearest name is {nearest}"));
                Err(QueryError(format!("no function {name} has a body in this program{advice}")))
            }
            1 => Ok(found.into_iter().map(|(id, ..)| id).collect()),
            _ => Err(QueryError(format!(
                "{own}() is defined more than once: ask for one of {}",
                files.iter().map(|file| format!("{file}:{own}")).collect::<Vec<_>>().join(", ")
            ))),
        }
    }

    fn drawing(&self, world: &World, instance: InstanceId) -> (Vec<GraphNode>, Vec<GraphEdge>) {
        let (graph, names) = (&world.graph, self.region_names(world, instance));
        let is_drawn = |vertex: VertexId| !matches!(graph.vertices[vertex].role, Role::Merge | Role::Condition);
        let mut arrows = BTreeSet::new();
        for to in id_range(&graph.parts[instance].vertices).filter(|&vertex| is_drawn(vertex)) {
            let (mut waiting, mut seen) = (vec![to], FxHashSet::default());
            while let Some(vertex) = waiting.pop() {
                for edge in graph
                    .edges(vertex, Direction::Backward)
                    .iter()
                    .filter(|edge| edge.kind().stays_in_part() && edge.kind() != EdgeKind::Augmented)
                {
                    match is_drawn(edge.vertex()) {
                        true => _ = arrows.insert((edge.vertex(), to, edge_name(edge.kind()))),
                        false => waiting.extend(seen.insert(edge.vertex()).then_some(edge.vertex())),
                    }
                }
            }
            if let Role::ActualOut(link) = graph.vertices[to].role {
                let (ports, summary) = (
                    graph.actuals[link],
                    world.precise.summary(world.memory.calls.links[link].callee, Direction::Backward),
                );
                let is_used = !graph.edges(to, Direction::Forward).is_empty();
                arrows.extend(
                    summary
                        .ones(ports.slot(to))
                        .filter(|_| is_used)
                        .map(|slot| (ports.input(slot), to, edge_name(EdgeKind::Summary))),
                );
            }
        }
        let vertices: Vec<VertexId> =
            arrows.iter().flat_map(|&(from, to, _)| [from, to]).collect::<BTreeSet<_>>().into_iter().collect();
        let index = |vertex| vertices.partition_point(|&other| other < vertex);
        let edges =
            arrows.into_iter().map(|(from, to, kind)| GraphEdge { from: index(from), to: index(to), kind }).collect();
        (vertices.iter().map(|&vertex| self.graph_node(world, vertex, &names)).collect(), edges)
    }

    fn graph_node(&self, world: &World, vertex: VertexId, names: &Names) -> GraphNode {
        let (graph, instance) = (&world.graph, world.graph.vertices[vertex].instance);
        let tokens = world.shown_as(vertex).map_or(&[][..], |point| world.tokens(point));
        let text = || tokens.iter().map(|&token| self.sources.text(token)).collect::<Vec<_>>().join(" ");
        let actual = |link| {
            let callee = world.memory.calls.links[link].callee;
            format!(
                "{}: {}",
                world.body(callee).name,
                self.formal_names(world, graph.formal(&world.memory, link, vertex), names).join(", ")
            )
        };
        let (kind, label) = match graph.vertices[vertex].role {
            Role::FormalIn => ("formal-in", self.formal_names(world, vertex, names).join(", ")),
            Role::FormalOut => ("formal-out", self.formal_names(world, vertex, names).join(", ")),
            Role::ActualIn(link) => ("actual-in", actual(link)),
            Role::ActualOut(link) => ("actual-out", actual(link)),
            _ => match world.point(vertex) {
                Some(point) => (
                    node_name(world.body(instance).nodes[point.node].op),
                    self.place_text(world.body(instance), point.node).unwrap_or_else(text),
                ),
                None => ("returned", text()),
            },
        };
        GraphNode { kind, label, span: tokens.first().copied() }
    }

    fn effects(&self, world: &World, instance: InstanceId) -> Vec<Effect> {
        let (names, formals) = (self.region_names(world, instance), world.graph.parts[instance].formals);
        let summary = world.precise.summary(instance, Direction::Backward);
        let inputs = |slot| {
            summary
                .ones(slot)
                .filter(|&slot| slot != Ports::ENTRY)
                .flat_map(|slot| self.formal_names(world, formals.input(slot), &names))
        };
        let mut effects = Vec::new();
        let mut add = |name, modified, slot: Option<usize>| {
            effects.push(Effect {
                name,
                modified,
                depends_on: slot.into_iter().flat_map(inputs).collect::<BTreeSet<_>>().into_iter().collect(),
            });
        };
        if !world.graph.edges(formals.output(Ports::RESULT), Direction::Backward).is_empty() {
            add("result".into(), "always", Some(Ports::RESULT));
        }
        let mut written = BTreeSet::new();
        for slot in Ports::FIRST_CLASS_WRITTEN..summary.rows() {
            for name in self.formal_names(world, formals.output(slot), &names) {
                written.insert(name.clone());
                add(
                    name,
                    if world.graph.interfaces[instance].is_always_written[slot] { "always" } else { "sometimes" },
                    Some(slot),
                );
            }
        }
        let mut hubs: BTreeMap<&String, bool> = BTreeMap::new();
        for (region, mode) in self.touched_below(world, instance).map(|(_, _, region, mode)| (region, mode)) {
            if let Some(name) = names.get(&region).filter(|_| world.memory.effects.hubs[region].is_some()) {
                *hubs.entry(name).or_default() |= mode == Mode::Write;
            }
        }
        for (name, _) in hubs.iter().filter(|&(_, &is_written)| is_written) {
            written.insert(name.to_string());
            add(name.to_string(), "sometimes", None);
        }
        let read = id_range(&formals.ins())
            .skip(Ports::FIRST_PARAMETER)
            .flat_map(|input| self.formal_names(world, input, &names));
        read.chain(hubs.into_keys().cloned())
            .filter(|name| !written.contains(name))
            .for_each(|name| add(name, "never", None));
        effects
    }

    fn formal_names(&self, world: &World, formal: VertexId, names: &Names) -> Vec<String> {
        let (instance, role) = (world.graph.vertices[formal].instance, world.graph.vertices[formal].role);
        let (body, slot) = (world.body(instance), world.graph.parts[instance].formals.slot(formal));
        let name = match (role, slot) {
            (Role::FormalIn, Ports::ENTRY) => "entry".to_owned(),
            (Role::FormalOut, Ports::RESULT) => "result".to_owned(),
            (Role::FormalOut, Ports::RETURNS) => "returns".to_owned(),
            (Role::FormalIn, _) if let Some(&parameter) = body.parameters.get(slot - Ports::FIRST_PARAMETER) => {
                let write = body.nodes.ids().find(|&node| body.values(node).any(|value| value == parameter));
                write
                    .filter(|_| body.source.is_some())
                    .and_then(|write| self.place_text(body, write))
                    .unwrap_or(format!("argument {slot}"))
            }
            _ => {
                let mode = if role == Role::FormalIn { Mode::Read } else { Mode::Write };
                let touches =
                    world.memory.effects.of_instance[instance].iter().zip(&world.graph.interfaces[instance].slots);
                let own = touches.filter(|&(touch, &own)| touch.mode == mode && own as usize == slot);
                let names: BTreeSet<&str> =
                    own.map(|(touch, _)| names.get(&touch.region).map_or("memory", String::as_str)).collect();
                return names.into_iter().map(str::to_owned).collect();
            }
        };
        vec![name]
    }

    fn region_names(&self, world: &World, instance: InstanceId) -> Names {
        let (mut names, mut latest) = (Names::default(), None);
        for (user, node, region, _) in self.touched_below(world, instance) {
            if names.contains_key(&region) {
                continue;
            }
            if latest.as_ref().is_none_or(|(at, _)| *at != (user, node)) {
                latest = Some(((user, node), self.place_text(world.body(user), node)));
            }
            let global =
                world.memory.regions.all[region].global.map(|global| self.program.globals[global].name.clone());
            let text = latest.as_ref().and_then(|(_, text)| text.clone());
            let text = if user == instance {
                text.or(global)
            } else {
                global.or(text.map(|text| format!("{text} in {}()", world.body(user).name)))
            };
            names.extend(text.map(|text| (region, text)));
        }
        names
    }

    /// The instance's own accesses come first.
    fn touched_below<'w>(
        &self,
        world: &'w World,
        instance: InstanceId,
    ) -> impl Iterator<Item = (InstanceId, NodeId, RegionId, Mode)> + 'w {
        let below = world.memory.calls.below([instance]);
        let users = [instance].into_iter().chain(below.ids().filter(move |&other| below[other] && other != instance));
        let mut seen = FxHashSet::default();
        let accesses = users.flat_map(|user| {
            world.body(user).nodes.enumerated().filter_map(move |(node, entry)| Some((user, node, Mode::of(entry.op)?)))
        });
        let distinct = accesses.filter(move |&(user, node, mode)| matches!(world.memory.regions.access(user, node), crate::memory::Access::Shared { regions, .. } if seen.insert((regions, mode))));
        distinct.flat_map(|(user, node, mode)| {
            world.memory.regions.of(user, node).iter().map(move |&region| (user, node, region, mode))
        })
    }
}

fn edge_name(kind: EdgeKind) -> &'static str {
    match kind {
        EdgeKind::Operand => "operand",
        EdgeKind::Address => "address",
        EdgeKind::Flow | EdgeKind::Hub | EdgeKind::ParameterIn | EdgeKind::ParameterOut => "flow",
        EdgeKind::Control | EdgeKind::ControlOfJump | EdgeKind::Augmented => "control",
        EdgeKind::Summary => "summary",
    }
}

fn node_name(op: Op) -> &'static str {
    match op {
        Op::Entry => "entry",
        Op::Exit => "exit",
        Op::Parameter => "parameter",
        Op::Declare => "declare",
        Op::Read(_) => "read",
        Op::Write(_) => "write",
        Op::Address(_) => "address",
        Op::Compute(_) => "operator",
        Op::Argument => "argument",
        Op::Call(_) => "call",
        Op::Result(_) => "result",
        Op::Return => "return",
        Op::Branch => "test",
        Op::Jump => "jump",
    }
}
