//! Spikes: the way in which a likelihood is unbounded.
//!
//! A spike is a density at one observation far above that halfway to both its neighbours. A limit
//! such as a sharp upper edge has no such peak, and a narrow mode that has stopped paying is a limit.

use super::likelihood::JUST_ABOVE_ZERO;
use super::regression::Regression;
use super::rough_cdf::RoughCdf;
use super::sum::PIECE;
use crate::data::Sample;
use crate::family::{Ends, Family, Quantity, Scale, Support};
use crate::optimise::tuning::{BLUNT_SPIKE, SHARP_SPIKE, SPIKE_GROWTH, SPIKE_SITES};
use crate::optimise::{Scaling, Solution, Space};

/// A density that has reached its limit at an end is the same this many times as far from it. That of a spike
/// has fallen by about as many e-folds.
const BEYOND_SPIKE: f64 = 16.0;

/// At an end that moves any pole is a spike, if it makes the log density fall by more than rounding error.
const FAINTEST_POLE: f64 = 1e-6;

/// An observation, and how far the log density there is above that beside it.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub at: f64,
    sharpness: f64,
}

impl Peak {
    fn new(family: &Family, p: &[f64], at: f64, log_density: f64, beside: [f64; 2]) -> Self {
        let logs = family.logs_in_search(Quantity::Density, &beside, p);
        Self { at, sharpness: log_density - logs[0].max(logs[1]) }
    }

    /// Whether it is a spike that is still paying at `solution`.
    pub fn is_spike(self, family: &Family, space: &Space, solution: &Solution) -> bool {
        let p = &solution.parameters;
        // What the objective would gain if the box let a parameter go as many e-folds again.
        let growth = |i: usize| match space.dimension(i).scaling {
            Scaling::Threshold { span } => {
                let distance = space.dimension(i).range[1] - p[i];
                (solution.jet.gradient[i] * distance * (distance / span).ln().min(0.0)).abs()
            }
            _ => (solution.jet.gradient[i] * p[i].ln()).abs(),
        };
        // A pole at a threshold is a spike however blunt it is.
        let is_threshold = |i: usize| matches!(space.dimension(i).scaling, Scaling::Threshold { .. });
        let pays = |i: usize| growth(i) > SPIKE_GROWTH && (self.sharpness > BLUNT_SPIKE || is_threshold(i));
        let sharp = if family.always_has_spikes() { BLUNT_SPIKE } else { SHARP_SPIKE };
        self.sharpness > sharp || space.edges(p).any(pays)
    }
}

fn sharpest(peaks: impl Iterator<Item = Peak>) -> Option<Peak> {
    peaks.take(SPIKE_SITES).max_by(|a, b| a.sharpness.total_cmp(&b.sharpness))
}

/// The sharpest of the highest peaks of the density on a sample's observations.
pub(super) fn in_sample(family: &Family, sample: &Sample, rough_cdf: &RoughCdf, p: &[f64]) -> Option<Peak> {
    let x = &sample.exact.x;
    let logs = family.logs_in_search(Quantity::Density, x, p);
    let is_peak = |&i: &usize| i == 0 || i + 1 == x.len() || logs[i] >= logs[i - 1].max(logs[i + 1]);
    let mut highest: Vec<usize> = (0..x.len()).filter(is_peak).collect();
    highest.sort_by(|&i, &j| logs[j].total_cmp(&logs[i]));
    sharpest(highest.into_iter().map(|i| {
        let gap = |j: Option<usize>| j.and_then(|j| x.get(j)).map(|other| (other - x[i]).abs());
        let (below, above) = (gap(i.checked_sub(1)), gap(Some(i + 1)));
        let below = below.or(above).unwrap_or(rough_cdf.span()).min(x[i] - family.support().lower());
        Peak::new(family, p, x[i], logs[i], [x[i] - 0.5 * below, x[i] + 0.5 * above.unwrap_or(below)])
    }))
}

/// The same where each row has its own density. The coefficients can pile several residuals on one spike, so
/// a neighbour is taken to be at the mean gap between failures, in logs for positive times.
pub(super) fn in_regression(regression: &Regression, rough_cdf: &RoughCdf, p: &[f64]) -> Option<Peak> {
    let (model, cases) = (regression.model(), regression.cases());
    let (family, in_logs) = (model.row_family(), model.family().support() == Support::Positive);
    let (mut highest, mut failures) = (Vec::<(f64, f64, usize)>::new(), 0.0);
    for start in (0..cases.rows()).step_by(PIECE) {
        let rows = start..cases.rows().min(start + PIECE);
        let (parameters, mut logs) = (regression.parameters_at_exit(p, rows.clone()), vec![0.0; rows.len()]);
        let parameters: Vec<&[f64]> = parameters.iter().map(Vec::as_slice).collect();
        family.evaluate(Quantity::Density, Scale::Log, &cases.right[rows.clone()], &parameters, &mut logs);
        for (i, log) in rows.zip(logs).filter(|&(i, _)| cases.left[i] == cases.right[i] && cases.counts(i)) {
            failures += 1.0;
            let height = if in_logs { log + cases.left[i].ln() } else { log };
            let rank = highest.partition_point(|known| known.0 >= height);
            if rank < SPIKE_SITES && !height.is_nan() {
                highest.insert(rank, (height, log, i));
                highest.truncate(SPIKE_SITES);
            }
        }
    }
    let [first, last] = rough_cdf.ends;
    let half_gap = 0.5 * if in_logs { last.ln() - first.ln() } else { last - first } / failures;
    sharpest(highest.into_iter().map(|(_, log, i)| {
        let x = cases.left[i];
        let beside = [-half_gap, half_gap].map(|gap| if in_logs { x * gap.exp() } else { x + gap });
        Peak::new(family, &regression.parameters_at_exit(p, i..i + 1).concat(), x, log, beside)
    }))
}

/// Whether a member has a spike on the lower (0) or the upper (1) end of the support; `least` is the least
/// positive value. A value on an end is fitted as one just inside it. So such a spike stops growing once it
/// is as narrow as that distance, and the search converges there.
pub(super) fn is_on_end(family: &Family, p: &[f64], side: usize, least: f64) -> bool {
    let ends = reachable_ends(family, p);
    let (end, pole) = (ends[side], if ends[side] == family.domain()[side] { 1.0 } else { FAINTEST_POLE });
    let inside = if side == 0 && end == 0.0 {
        JUST_ABOVE_ZERO * least
    } else {
        Ends::just_inside(ends, family.is_smooth())[side]
    };
    let logs = family.logs_in_search(Quantity::Density, &[inside, end + BEYOND_SPIKE * (inside - end)], p);
    logs[0] - logs[1] > pole
}

/// The ends of the support on which a value can lie. A threshold only comes near one.
pub(super) fn reachable_ends(family: &Family, p: &[f64]) -> [f64; 2] {
    if family.has_typed_ends() {
        family.support_at(p)
    } else {
        family.domain()
    }
}
