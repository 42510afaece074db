//! Gives each instance its draft, callees first, and makes only those that no graph has had before.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::blueprint::Blueprint;
use super::classes::Classes;
use super::draft::Draft;
use super::{Interface, Precedent};
use crate::base::{Cancelled, IdVec, Monitor, Phase, id_range};
use crate::memory::{InstanceId, Memory};

/// The drafts of one graph, which others may take over.
#[derive(Default)]
pub(crate) struct Drafts(FxHashSet<SharedDraft>);

pub(super) struct Drafted {
    pub(super) interfaces: IdVec<InstanceId, Interface>,
    pub(super) of_instance: IdVec<InstanceId, Arc<Draft>>,
    pub(super) distinct: Drafts,
    pub(super) levels: Vec<Vec<InstanceId>>,
}

/// It is looked up by its blueprint.
struct SharedDraft(Arc<Draft>);

pub(super) fn draft_all(
    memory: &Memory,
    earlier: &[Arc<Drafts>],
    precedent: Option<Precedent>,
    monitor: &dyn Monitor,
) -> Result<Drafted, Cancelled> {
    let count = memory.instances.len();
    let (mut interfaces, mut drafts) = (IdVec::filled(Interface::default(), count), IdVec::filled(None, count));
    let (mut distinct, mut all_levels, mut done) = (Drafts::default(), Vec::new(), 0);
    for components in levels(memory) {
        monitor.report(Phase::Dependences, done, count);
        let level = find_interfaces(memory, &components, precedent, &mut interfaces);
        let known = Vec::from_iter(earlier.iter().map(Arc::as_ref).chain([&distinct]));
        let found = draft_level(memory, &interfaces, &level, &known, precedent, monitor)?;
        for (&instance, draft) in level.iter().zip(found) {
            draft.always_written.iter().for_each(|&slot| interfaces[instance].is_always_written[slot] = true);
            distinct.0.insert(SharedDraft(draft.clone()));
            drafts[instance] = Some(draft);
        }
        done += level.len();
        all_levels.push(level);
    }
    Ok(Drafted { interfaces, of_instance: drafts.into_iter().flatten().collect(), distinct, levels: all_levels })
}

/// Returns the members of `components`.
fn find_interfaces(
    memory: &Memory,
    components: &[&[InstanceId]],
    precedent: Option<Precedent>,
    interfaces: &mut IdVec<InstanceId, Interface>,
) -> Vec<InstanceId> {
    let of_component = |component: &&[InstanceId]| {
        let classes = Classes::of(memory, component, interfaces);
        let classes = match precedent {
            Some(precedent) => precedent.share(component[0], classes),
            None => classes.into(),
        };
        Vec::from_iter(component.iter().map(|&instance| Interface::new(memory, instance, classes.clone())))
    };
    let found: Vec<Interface> = components.par_iter().flat_map_iter(of_component).collect();
    let members = components.concat();
    members.iter().zip(found).for_each(|(&instance, interface)| interfaces[instance] = interface);
    members
}

fn draft_level(
    memory: &Memory,
    interfaces: &IdVec<InstanceId, Interface>,
    level: &[InstanceId],
    known: &[&Drafts],
    precedent: Option<Precedent>,
    monitor: &dyn Monitor,
) -> Result<Vec<Arc<Draft>>, Cancelled> {
    // Most bodies that are made up are alike. A thread's own drafts find that out with no lock.
    let draft_of = |own: &mut Drafts, &instance: &InstanceId| {
        monitor.check()?;
        if let Some(draft) = precedent.and_then(|precedent| precedent.draft_of(memory, interfaces, instance)) {
            return Ok(draft);
        }
        let blueprint = Blueprint::of(memory, interfaces, instance);
        let found = known.iter().copied().chain([&*own]).find_map(|drafts| drafts.0.get(&blueprint));
        Ok(found.map(|draft| draft.0.clone()).unwrap_or_else(|| {
            let draft = Arc::new(Draft::of(blueprint));
            own.0.insert(SharedDraft(draft.clone()));
            draft
        }))
    };
    level.par_iter().map_init(Drafts::default, draft_of).collect()
}

/// The call graph's components, by the length of the longest chain of calls below them.
fn levels(memory: &Memory) -> Vec<Vec<&[InstanceId]>> {
    let (calls, mut levels, mut heights) = (&memory.calls, Vec::<Vec<&[InstanceId]>>::new(), Vec::<usize>::new());
    for component in &calls.components {
        let links = component.iter().flat_map(|&instance| id_range(&calls.links_from(instance)));
        let height = links
            .filter_map(|link| heights.get(calls.ranks[calls.links[link].callee]))
            .max()
            .map_or(0, |below| below + 1);
        heights.push(height);
        levels.resize_with(levels.len().max(height + 1), Vec::new);
        levels[height].push(component);
    }
    levels
}

#[cfg(test)]
impl super::Graph {
    /// Whether the draft of one of its instances is the very one that `other` has.
    pub(crate) fn shares_draft_of(&self, memory: &Memory, instance: InstanceId, other: &Self) -> bool {
        let blueprint = Blueprint::of(memory, &self.interfaces, instance);
        let [own, others] = [self, other].map(|graph| graph.drafts.0.get(&blueprint));
        own.zip(others).is_some_and(|(own, others)| Arc::ptr_eq(&own.0, &others.0))
    }
}

impl Borrow<Blueprint> for SharedDraft {
    fn borrow(&self) -> &Blueprint {
        &self.0.blueprint
    }
}

impl PartialEq for SharedDraft {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.blueprint == other.0.blueprint
    }
}

impl Eq for SharedDraft {}

impl Hash for SharedDraft {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.blueprint.hash(state);
    }
}
