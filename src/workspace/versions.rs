//! Parses what only some questions need: a file that is not compiled, or the tree with other texts.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use super::build::{Builder, Failure};
use super::threads::on_pool;
use crate::base::{Cancelled, Monitor, locked};
use crate::ir;
use crate::project::{Caveat, Project};
use crate::query::{Codebase, Tree};
use crate::source::FileId;

type Texts = Vec<(FileId, String)>;

pub(super) struct Versions {
    /// It has the units of the build, which other versions share.
    builder: Builder,
    project: Project,
    latest: Mutex<Option<(Texts, Arc<Codebase>)>>,
    uncompiled: Mutex<BTreeMap<FileId, Arc<ir::Unit>>>,
}

impl Versions {
    pub(super) fn new(builder: Builder, project: Project) -> Self {
        Self { builder, project, latest: Mutex::default(), uncompiled: Mutex::default() }
    }
}

impl Tree for Versions {
    fn with_texts(&self, texts: Texts, monitor: &dyn Monitor) -> Result<Result<Arc<Codebase>, String>, Cancelled> {
        if let Some((_, codebase)) = locked(&self.latest).as_ref().filter(|(known, _)| *known == texts) {
            return Ok(Ok(codebase.clone()));
        }
        let mut builder = self.builder.with_texts(&texts);
        let codebase =
            match builder.plan(monitor).map_err(Failure::Broken).and_then(|plan| builder.build(plan, monitor)) {
                Ok(snapshot) => Arc::new(snapshot.analysis),
                Err(Failure::Broken(reason)) => return Ok(Err(reason)),
                Err(Failure::Cancelled) => return Err(Cancelled),
            };
        *locked(&self.latest) = Some((texts, codebase.clone()));
        Ok(Ok(codebase))
    }

    fn compile(&self, file: FileId) -> Option<(Arc<ir::Unit>, String)> {
        let (compilation, why) = self.project.uncompiled(file)?;
        let known = locked(&self.uncompiled).get(&file).cloned();
        let parse = || Arc::new(ir::translate_whole(&self.project, &compilation, &ir::Caches::default()));
        let unit = known.or_else(|| on_pool(parse).ok())?;
        locked(&self.uncompiled).insert(file, unit.clone());
        Some((unit, why))
    }

    fn caveats(&self) -> &[Caveat] {
        &self.project.caveats
    }
}
