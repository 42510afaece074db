//! The odds that a line is at fault, as a logarithm.
//!
//! If a line is at fault, runs that miss it pass, and those that execute it fail at some unknown rate. Averaged over
//! all rates, the chance of seeing `f` runs fail there and `p` pass is `f! p! / (f + p + 1)!`.
//!
//! The constants were fitted to one-line faults planted in two real programs, and tried on other faults in those.

use super::duty::Duty;
use super::spectrum::{Spectra, Spectrum};

/// The chance that a run fails without executing the faulty line: for another fault, or a record that was cut short.
const FAILS_ELSEWHERE: f64 = 0.002;
/// A passing run that executed the line less often than every failing one may have stopped short of the fault. It is
/// discounted by this share.
const STOPPED_SHORT: f64 = 0.7;
/// Against a line such as a brace or a `break`.
const COMPUTES: f64 = 3.6;
/// A test starts lower, and gains by what it decides on.
const TESTS: f64 = 3.0;
/// More can go wrong in working a value out than in copying one.
const DERIVES: f64 = 0.45;
const ONLY_CALLS: f64 = 1.0;
/// A wrong test shows the sooner, the more lines it decides on.
const DECIDES: f64 = 0.2;
/// It kept every failing run from some line, as a wrong test does.
const WITHHOLDS: f64 = 0.7;
/// A test gets this share of what a line that it decides on has over it, up to a limit: it let the failing runs in.
const ADMITS: f64 = 0.4;
const MOST_ADMITTED: f64 = 5.0;
/// A line that ran thousands of times before a run failed has mostly been right.
const WELL_TRIED: f64 = 0.08;
/// How fast the odds fall down the order of a slice.
const NEARNESS: f64 = 0.3;

pub(super) fn of_runs(own: Spectrum, duty: &Duty, spectra: &Spectra) -> f64 {
    let decided = || duty.controls.iter().map(|&line| spectra.of_line(line)).filter(|it| !it.is_presumed);
    let withholds = decided().any(|it| it.failing == 0);
    let admitted = decided().filter(|it| it.failing > 0).map(|it| evidence(it) - evidence(own)).fold(0.0, f64::max);
    (1.0 - STOPPED_SHORT) * evidence(own) + STOPPED_SHORT * evidence(Spectrum { passing: own.passing_as_often, ..own })
        - WELL_TRIED * f64::from(own.fewest_times.max(1)).ln()
        + before_any_run(duty)
        + if withholds { WITHHOLDS } else { 0.0 }
        + ADMITS * admitted.min(MOST_ADMITTED)
}

fn evidence(Spectrum { failing, passing, all_failing, .. }: Spectrum) -> f64 {
    chance(failing, passing) + f64::from(all_failing - failing) * FAILS_ELSEWHERE.ln()
}

/// `position` is the line's in the order of the wrong value's slice.
pub(super) fn of_nearness(duty: &Duty, position: usize) -> f64 {
    before_any_run(duty) - NEARNESS * (position as f64).ln_1p()
}

fn before_any_run(duty: &Duty) -> f64 {
    let kind = match (duty.computes(), duty.calls) {
        (true, _) if duty.tests => TESTS,
        (true, _) => COMPUTES,
        (false, true) => ONLY_CALLS,
        (false, false) => 0.0,
    };
    kind + if duty.derives { DERIVES } else { 0.0 } + DECIDES * (duty.controls.len() as f64).ln_1p()
}

fn chance(failing: u32, passing: u32) -> f64 {
    let (fewer, more) = (failing.min(passing), f64::from(failing.max(passing)));
    let ways: f64 = (1..=fewer).map(f64::from).map(|step| (1.0 + more / step).ln()).sum();
    -ways - (f64::from(fewer) + more + 1.0).ln()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_chance_is_that_of_the_formula() {
        for (failing, passing, wanted) in [(0, 0, 1.0), (1, 0, 0.5), (2, 3, 1.0 / 60.0), (3, 2, 1.0 / 60.0)] {
            assert!((super::chance(failing, passing).exp() - wanted).abs() < 1e-12, "{failing}, {passing}");
        }
    }
}
