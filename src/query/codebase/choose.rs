//! Chooses the bundles that a question is put to.

use std::collections::BTreeSet;

use super::route::{Bundle, CodeHome, Router, Strays};
use crate::base::Cancelled;
use crate::ir::{ExecutableId, UnitId};
use crate::query::{Changes, Criterion, Question, Runs};
use crate::source::FileId;

/// Keeps the bundles whose `main` reaches some of what a criterion selects. To know that, they must be analysed.
pub(super) type RunsIn<'a> = &'a dyn Fn(Vec<Bundle>, &Criterion) -> Result<Vec<Bundle>, Cancelled>;

/// Each bundle that is asked, with as much of the question as it holds. `homes` are those of its criteria.
pub(super) fn shares_of(
    router: Router,
    question: &Question,
    homes: &[CodeHome],
    chosen: Option<ExecutableId>,
    runs_in: RunsIn,
) -> Result<Vec<(Bundle, Question)>, Cancelled> {
    let bundles = match question {
        Question::Slice(criteria) => return shares(router, criteria, homes, Question::Slice, runs_in),
        Question::Ripple(criteria) => return shares(router, criteria, homes, Question::Ripple, runs_in),
        Question::Impact(changes) => bundles_changed_by(router, changes, chosen),
        Question::Suspects { runs, .. } if homes.is_empty() => bundles_run_by(router, runs, chosen),
        _ => bundles_for_all(router, &question.criteria(), homes, runs_in)?,
    };
    Ok(bundles.into_iter().map(|bundle| (bundle, question.clone())).collect())
}

fn shares(
    router: Router,
    criteria: &[Criterion],
    homes: &[CodeHome],
    question: fn(Vec<Criterion>) -> Question,
    runs_in: RunsIn,
) -> Result<Vec<(Bundle, Question)>, Cancelled> {
    let mut shares: Vec<(Bundle, Vec<Criterion>)> = Vec::new();
    for (criterion, home) in criteria.iter().zip(homes) {
        for bundle in bundles_for(router, criterion, home, runs_in)? {
            match shares.iter_mut().find(|(known, _)| *known == bundle) {
                Some((_, share)) => share.push(criterion.clone()),
                None => shares.push((bundle, vec![criterion.clone()])),
            }
        }
    }
    Ok(shares.into_iter().map(|(bundle, share)| (bundle, question(share))).collect())
}

/// Those in which it runs. That one program never calls it is no reason to assume an outside caller.
pub(super) fn bundles_for(
    router: Router,
    criterion: &Criterion,
    home: &CodeHome,
    runs_in: RunsIn,
) -> Result<Vec<Bundle>, Cancelled> {
    let mut bundles = router.bundles_of(home);
    if matches!(home, CodeHome::Programs { .. }) {
        bundles = runs_in(bundles, criterion)?;
    }
    if let CodeHome::Programs { unlinked: Some(unit), .. } = *home {
        bundles.insert(0, router.joint_bundle(&[CodeHome::Stray(unit)]));
    }
    Ok(if bundles.is_empty() { vec![router.bundle_for_outside_caller(home)] } else { bundles })
}

/// Those that may have calls in or of a file's functions.
pub(super) fn bundles_with_calls_of(router: Router, file: FileId) -> Vec<Bundle> {
    let home = router.home_of_units(&router.readers(file), router.chosen).unwrap_or(CodeHome::Uncompiled(file));
    let mut bundles = router.bundles_of(&home);
    if matches!(home, CodeHome::Programs { is_used_by_strays: true, .. }) {
        let with_strays = router.bundle_for_outside_caller(&home);
        bundles.retain(|bundle| bundle.executables() != with_strays.executables());
        bundles.push(with_strays);
    }
    bundles
}

/// For a question that relates its criteria: the programs that run them all, or else one bundle of them all.
fn bundles_for_all(
    router: Router,
    criteria: &[&Criterion],
    homes: &[CodeHome],
    runs_in: RunsIn,
) -> Result<Vec<Bundle>, Cancelled> {
    let (first, others) = match (criteria, homes) {
        ([only], [home]) => return bundles_for(router, only, home, runs_in),
        (_, [first, others @ ..]) => (first, others),
        _ => return Ok(vec![router.principal()]),
    };
    let mut common = first.holders().to_vec();
    common.retain(|holder| others.iter().all(|home| home.holders().contains(holder)));
    let bundles = running_all(router.bundles_apart(&common), criteria, runs_in)?;
    if !bundles.is_empty() {
        return Ok(bundles);
    }
    let executables = match router.joint_bundle(homes) {
        Bundle::Units { strays: Strays::None, .. } if !common.is_empty() => common,
        joint => return Ok(vec![joint]),
    };
    let is_used = homes.iter().any(|home| matches!(home, CodeHome::Programs { is_used_by_strays: true, .. }));
    Ok(vec![router.bundle_of(executables, if is_used { Strays::All } else { Strays::None })])
}

/// The programs whose `main` a failing run executed.
fn bundles_run_by(router: Router, runs: &Runs, chosen: Option<ExecutableId>) -> Vec<Bundle> {
    let files = || runs.failing.iter().flat_map(|run| &run.files).filter(|counts| !counts.ran.is_empty());
    let has_run = |&id: &ExecutableId| files().any(|counts| counts.file == router.main_file(id));
    let run: Vec<ExecutableId> = router.executables.all.ids().filter(has_run).collect();
    match chosen {
        None if !run.is_empty() => vec![router.bundle_of(run, Strays::None)],
        _ => vec![chosen.map_or_else(|| router.principal(), Bundle::of)],
    }
}

fn bundles_changed_by(router: Router, changes: &Changes, chosen: Option<ExecutableId>) -> Vec<Bundle> {
    let files: BTreeSet<FileId> = changes.lines.iter().map(|change| change.file).collect();
    let mut units: BTreeSet<UnitId> = files.iter().flat_map(|&file| router.readers(file)).collect();
    // What no unit reads today, any may have read before.
    if files.iter().any(|&file| router.readers(file).is_empty()) || units.is_empty() || !changes.macros.is_empty() {
        units.extend(router.principal().executables().iter().map(|&principal| router.executables.all[principal].main));
    }
    let has_any = |id: &ExecutableId| units.iter().any(|&unit| router.executables.all[*id].has(unit));
    let holders = router.executables.all.ids().filter(|&id| chosen.is_none_or(|chosen| chosen == id));
    let mut bundles = router.bundles_apart(&holders.filter(has_any).collect::<Vec<_>>());
    let strays: Vec<CodeHome> =
        units.iter().copied().filter(|&unit| router.executables.is_stray(unit)).map(CodeHome::Stray).collect();
    if !strays.is_empty() && chosen.is_none() {
        bundles.push(router.joint_bundle(&strays));
    }
    if bundles.is_empty() { vec![chosen.map_or_else(|| router.principal(), Bundle::of)] } else { bundles }
}

fn running_all(bundles: Vec<Bundle>, criteria: &[&Criterion], runs_in: RunsIn) -> Result<Vec<Bundle>, Cancelled> {
    criteria.iter().try_fold(bundles, |bundles, criterion| runs_in(bundles, criterion))
}
