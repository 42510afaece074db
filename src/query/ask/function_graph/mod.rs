//! One function's dependence graph and summary, for people to read (Livadas and Croll, "Program Slicing", section 9).

mod drawing;
mod effects;
mod names;

use std::collections::BTreeSet;

use crate::ir::{FunctionId, NodeId};
use crate::memory::InstanceId;
use crate::query::select::criterion::Selection;
use crate::query::select::navigation::outline;
use crate::query::{Analysis, Basis, Effect, FunctionGraph, Linked, QueryError};

impl Analysis {
    /// `name` is `FUNCTION` or `FILE:FUNCTION`.
    pub(crate) fn function_graph(&self, name: &str) -> Result<FunctionGraph, QueryError> {
        let copies = self.functions_named(name)?;
        let selection = Selection {
            nodes: copies.iter().map(|&function| (function, NodeId::ENTRY)).collect(),
            ..Selection::default()
        };
        let world = self.world_for(std::slice::from_ref(&selection), Basis::Whole);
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
}

impl Linked {
    /// The copies that units have of one function.
    pub(crate) fn functions_named(&self, name: &str) -> Result<Vec<FunctionId>, QueryError> {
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
}
