//! Cutoffs for a profile, calibrated by simulation so that its ends hold their level in a small sample.
//!
//! The signed root of the likelihood ratio is only nearly normal. So samples are drawn from the best
//! parameters at an end of the interval, and observed as the data were. The cutoff is the quantile of their
//! signed roots (Jeng and Meeker 2000). The end moves with the cutoff, so the
//! two are found together.

mod quantile;
mod replicates;
mod roots;
#[cfg(test)]
mod tests;

pub use replicates::Replicates;
pub use roots::Estimand;

use super::profile::Profile;
use crate::data::Cases;
use crate::math::jet::Jet;
use crate::model::Model;
use crate::optimise::profile::{extreme, parameter_end, End, Functional, Profiler};
use crate::optimise::{minimise_nearby, Budget, Solution, Task};
use crate::runtime::Runtime;
use crate::Result;
use quantile::smooth_quantile;
use roots::signed_roots;

/// The replicates behind each cutoff. Being evenly spread, they leave it an error of about 0.03, which is
/// half a point of coverage at 90%.
const REPLICATES: u32 = 512;
/// The first so many show roughly where the end is, and so what to draw them all from.
const PILOT_REPLICATES: u32 = 64;
/// The cutoff is taken to change by at most this share of a change in the root of the truth that is drawn
/// from.
const STEEPEST_DRIFT: f64 = 0.5;
/// Where an end is open, samples are drawn at half the cutoff instead, up to this many times.
const RETREATS: usize = 3;

/// The calibrated cutoff of one end.
#[derive(Clone, Copy, Debug)]
pub struct Cutoff {
    /// The root of the deviance at the end, which is negative if that lies beyond the estimate. It is NaN
    /// where none could be found.
    pub root: f64,
    /// The share of the replicates that could not be drawn or fitted.
    pub lost: f64,
}

/// A fit whose intervals are to be calibrated.
pub struct Calibration<'a> {
    /// The fit, with the cutoff that would be right in a large sample.
    pub profile: &'a Profile<'a>,
    /// Samples that are like its data.
    pub replicates: &'a Replicates,
}

/// The parameters to draw from.
struct Truth {
    parameters: Vec<f64>,
    /// The signed root that the data give them.
    root: f64,
}

impl Calibration<'_> {
    /// The cutoff for each estimand, at its lower (0) or upper (1) end.
    pub fn cutoffs(&self, ends: &[(Estimand, usize)], runtime: &Runtime) -> Result<Vec<Cutoff>> {
        self.profile.with_profiler(runtime, |profiler| {
            let curvatures = profiler.task.jet(profiler.estimate)?;
            ends.iter().map(|&(estimand, side)| self.cutoff(profiler, &curvatures, estimand, side)).collect()
        })
    }

    /// All the parameters of each of `count` samples from the estimate, one after another. A sample that has
    /// no optimum gives NaN.
    pub fn estimates(&self, count: u32, runtime: &Runtime) -> Result<Vec<f64>> {
        let (problem, truth) = (self.profile.problem, &self.profile.estimate);
        let fit = |model: &Model, cases: Cases, runtime: &Runtime| {
            problem.with_objective_on(model, cases, runtime, |objective| {
                let task = Task { objective, space: &problem.space, runtime };
                minimise_nearby(
                    task,
                    Solution::at(truth.clone(), task.jet(truth)?),
                    Budget::REPLICATE_ESTIMATE,
                )
            })
        };
        let parameters = |found: Option<Solution>| {
            found
                .filter(|solution| solution.converged)
                .map_or(vec![f64::NAN; truth.len()], |best| best.parameters)
        };
        Ok(self.replicates.each(truth, count, runtime, fit)?.into_iter().flat_map(parameters).collect())
    }

    fn cutoff(
        &self,
        profiler: &Profiler,
        curvatures: &Jet,
        estimand: Estimand,
        side: usize,
    ) -> Result<Cutoff> {
        let (nominal, runtime) = (profiler.cutoff, profiler.task.runtime);
        let truth_at = |cutoff: f64| self.truth(profiler, curvatures, estimand, cutoff, side);
        let roots_from = |truth: &Truth, count: u32| {
            signed_roots(self.profile.problem, self.replicates, (estimand, &truth.parameters), count, runtime)
        };
        let quantile = |roots: &[Option<f64>]| {
            let known = roots.iter().flatten().filter(|root| !root.is_nan());
            smooth_quantile(&known.map(|root| [*root, -root][side]).collect::<Vec<_>>(), nominal)
        };
        let Some(pilot) = truth_at(nominal)? else { return Ok(Cutoff { root: f64::NAN, lost: 1.0 }) };
        let first = quantile(&roots_from(&pilot, PILOT_REPLICATES)?);
        let moved = if first.is_finite() { truth_at(first)? } else { None };
        let truth = moved.as_ref().unwrap_or(&pilot);
        let roots = roots_from(truth, REPLICATES)?;
        let second = quantile(&roots);

        // The same replicates from two truths show how the cutoff drifts, and so where it meets the root.
        let drift = (quantile(&roots[..PILOT_REPLICATES as usize]) - first) / (truth.root - pilot.root);
        let is_known = drift.is_finite() && truth.root == first;
        let drift = if is_known { drift.clamp(-STEEPEST_DRIFT, STEEPEST_DRIFT) } else { 0.0 };
        let lost = roots.iter().flatten().filter(|root| root.is_nan()).count() as f64 / f64::from(REPLICATES);
        Ok(Cutoff { root: second + (second - truth.root) * drift / (1.0 - drift), lost })
    }

    /// The end for `cutoff`, or a nearer point of the profile if that is open. There is none for a prediction
    /// whose estimate is at an end of its range.
    fn truth(
        &self,
        profiler: &Profiler,
        curvatures: &Jet,
        estimand: Estimand,
        mut cutoff: f64,
        side: usize,
    ) -> Result<Option<Truth>> {
        let seeds = self.profile.seeds();
        for _ in 0..=RETREATS {
            let (profiler, side) = profiler.with_signed_cutoff(cutoff, side);
            let End { parameters, open, .. } = match estimand {
                Estimand::Parameter(position) => parameter_end(&profiler, position, side, &seeds, false)?,
                Estimand::Prediction(prediction, point) => {
                    let score = self.profile.score(prediction, point, profiler.estimate, curvatures);
                    if !score.jet(profiler.estimate).value.is_finite() {
                        return Ok(None);
                    }
                    extreme(&profiler, &score, &seeds, side)?
                }
            };
            if !open {
                return Ok(Some(Truth { parameters, root: cutoff }));
            }
            cutoff /= 2.0;
        }
        Ok(Some(Truth { parameters: profiler.estimate.to_vec(), root: 0.0 }))
    }
}
