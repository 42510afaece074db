//! What a function reaches only through one parameter, it touches only at the calls that pass it (Liang and Harrold,
//! "Light-Weight Context Recovery for Efficient and Accurate Program Analyses").

use std::sync::Arc;

use rayon::prelude::*;

use crate::base::{Id, IdVec};
use crate::ir::{NodeId, Program};
use crate::memory::prepass::{self, MembersBy, Prepass, Via};
use crate::memory::{Instance, InstanceId, Residue};

#[derive(Default)]
pub(crate) struct Recovery {
    vias: IdVec<InstanceId, Arc<[Via]>>,
}

impl Recovery {
    pub(in crate::memory) fn new(
        program: &Program,
        prepass: &Prepass,
        instances: &IdVec<InstanceId, Instance>,
        members: MembersBy,
        Residue { recovery: earlier, edited, .. }: &Residue,
    ) -> Self {
        let of = |(id, instance): (InstanceId, &Instance)| match instance.function() {
            _ if let Some(known) = earlier.vias.get(id).filter(|_| !edited.contains(&id)) => known.clone(),
            Some(function) => prepass.facts[function].vias(&instance.body, instance.types(program), members),
            None => prepass::vias(&instance.body, instance.types(program), members),
        };
        Self {
            vias: instances
                .as_slice()
                .par_iter()
                .enumerate()
                .map(|(index, own)| of((InstanceId::new(index), own)))
                .collect::<Vec<_>>()
                .into(),
        }
    }

    /// One that recovers nothing.
    pub(crate) fn none(instances: &IdVec<InstanceId, Instance>) -> Self {
        Self { vias: IdVec::filled(Arc::default(), instances.len()) }
    }

    pub(crate) fn via(&self, instance: InstanceId, node: NodeId) -> Via {
        self.vias[instance].get(node.index()).copied().flatten()
    }
}
