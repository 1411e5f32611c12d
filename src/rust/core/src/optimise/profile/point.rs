//! The points of a profile, and what all of them are measured against.

use crate::optimise::local::Solution;
use crate::optimise::space::Space;
use crate::optimise::task::Task;
use crate::optimise::tuning::{BETTER_THAN_ESTIMATE, LEAST_CUTOFF, REACHED_SHARE};
use crate::runtime::Runtime;
use crate::Result;

/// What the owner of an objective knows of the places that a profile may come to.
pub trait Surface: Sync {
    /// Whether a point is on the way to where the objective falls without bound.
    fn is_singular(&self, solution: &Solution) -> bool;

    /// Whether a point may be part of an interval. Of two that are the same but for labels, only one may.
    fn admits(&self, _p: &[f64]) -> bool {
        true
    }

    /// The best few points that a global search of `space` finds. `limits` tells whether points on the way to
    /// a limit count, as optima do.
    fn search(&self, space: Space, limits: bool, runtime: &Runtime) -> Result<Vec<Vec<f64>>>;
}

/// Whether a profile left the estimate's own basin, from harmless to grave.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Departure {
    /// It did not.
    None,
    /// It passed points that are better than the estimate.
    Better,
    /// It ran onto a singularity.
    Singular,
}

/// A point of a profile.
#[derive(Clone, Debug)]
pub(super) struct ProfilePoint {
    /// Its coordinate along the path.
    pub t: f64,
    pub parameters: Vec<f64>,
    /// The square root of the deviance.
    pub root: f64,
    /// What was minimised there: the objective, and any penalty.
    pub total: f64,
    pub converged: bool,
    pub departure: Departure,
}

/// An objective to take profiles of.
#[derive(Clone, Copy)]
pub struct Profiler<'a> {
    /// What was minimised.
    pub task: Task<'a>,
    /// What else is known of it.
    pub surface: &'a dyn Surface,
    /// All the parameters at the estimate.
    pub estimate: &'a [f64],
    /// The objective there.
    pub best: f64,
    /// Their standard errors, or NaN. They only set the first steps.
    pub errors: &'a [f64],
    /// An ordinary point of the space.
    pub plain: &'a [f64],
    /// Whether the estimate is the best point of the whole space.
    pub global: bool,
    /// The square root of the deviance at an end: 1.96 for 95%.
    pub cutoff: f64,
}

impl Profiler<'_> {
    /// The profiler and the side that find the end on `side` whose cutoff has a sign. A negative one puts
    /// that end beyond the estimate.
    pub fn with_signed_cutoff(&self, cutoff: f64, side: usize) -> (Self, usize) {
        (Self { cutoff: cutoff.abs().max(LEAST_CUTOFF), ..*self }, if cutoff < 0.0 { 1 - side } else { side })
    }

    /// The point at which a minimisation for t ended.
    pub(super) fn point(&self, t: f64, solution: Solution) -> Result<ProfilePoint> {
        let (total, converged, value) =
            (solution.value, solution.converged, self.task.value(&solution.parameters)?);
        if !(total.is_finite() && value.is_finite() && self.surface.admits(&solution.parameters)) {
            let (parameters, root, total) = (solution.parameters, f64::INFINITY, f64::INFINITY);
            return Ok(ProfilePoint { t, parameters, root, total, converged, departure: Departure::None });
        }
        // Holding a parameter stops a singularity from closing, so even a converged run may be on one.
        let solution = Solution { converged: false, ..solution };
        let departure = match value {
            _ if self.surface.is_singular(&solution) => Departure::Singular,
            _ if value < self.best - BETTER_THAN_ESTIMATE => Departure::Better,
            _ => Departure::None,
        };
        let root = (2.0 * (value - self.best)).max(0.0).sqrt();
        Ok(ProfilePoint { t, parameters: solution.parameters, root, total, converged, departure })
    }

    /// The point at these very parameters.
    pub(super) fn point_at(&self, t: f64, p: &[f64]) -> Result<ProfilePoint> {
        self.point(t, Solution::at(p.to_vec(), self.task.jet(p)?))
    }

    /// Whether a profile that ended at `point` got as far as the cutoff.
    pub(super) fn is_at_cutoff(&self, point: &ProfilePoint) -> bool {
        point.root > REACHED_SHARE * self.cutoff
    }

    /// The parameters at t on the line through two points.
    pub(super) fn extrapolated(&self, older: &ProfilePoint, newer: &ProfilePoint, t: f64) -> Vec<f64> {
        let share = if older.t == newer.t { 0.0 } else { (t - newer.t) / (newer.t - older.t) };
        self.task.space.extrapolated(&older.parameters, &newer.parameters, share)
    }

    /// Runs `work` for the lower (0) and then the upper side (1) of each item, in parallel.
    pub fn each_side<I: Sync, T: Send>(
        &self,
        items: &[I],
        work: impl Fn(&Profiler, &I, usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let serial = self.task.runtime.serial();
        let profiler = Profiler { task: Task { runtime: &serial, ..self.task }, ..*self };
        self.task.runtime.map(0..2 * items.len(), |job| work(&profiler, &items[job / 2], job % 2))
    }
}
