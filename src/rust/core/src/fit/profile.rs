//! Profile likelihood for parameters, and what that for predictions shares with it.

use super::diagnosis::{Kind, Prefer};
use super::information::Uncertainty;
use super::problem::Problem;
use crate::optimise::profile::{curves, parameter_end, Curve, End, Profiler, Surface};
use crate::optimise::tuning::CONTINUED_SOLUTIONS;
use crate::optimise::{Solution, Space, Task};
use crate::runtime::Runtime;
use crate::{Error, Result};

/// A fit to take profiles of.
pub struct Profile<'a> {
    /// What was fitted.
    pub problem: &'a Problem<'a>,
    /// All the parameters at the estimate.
    pub estimate: Vec<f64>,
    /// Other optima of the fit, which may hold parts of an interval.
    pub others: Vec<Vec<f64>>,
    /// Whether the estimate is the best point of the whole space.
    pub global: bool,
    /// Whether each end of a parameter's interval is checked by a global search.
    pub search: bool,
    /// The square root of the deviance at an end: 1.96 for 95%.
    pub cutoff: f64,
    /// If the ends are calibrated, the same for the lower and the upper end of each interval that is asked
    /// for. A negative one puts its end beyond the estimate. `cutoff` is then the greatest in size.
    pub calibrated: Vec<[f64; 2]>,
}

impl Profile<'_> {
    /// The lower and upper end for the parameter at each of `positions`.
    pub fn parameters(&self, positions: &[usize], runtime: &Runtime) -> Result<Vec<End>> {
        let asked: Vec<_> = positions.iter().zip(self.cutoffs(positions.len())?).collect();
        let seeds = self.seeds();
        self.with_profiler(runtime, |profiler| {
            profiler.each_side(&asked, |profiler, &(&position, cutoffs), side| {
                let (profiler, side) = profiler.with_signed_cutoff(cutoffs[side], side);
                parameter_end(&profiler, position, side, &seeds, self.search)
            })
        })
    }

    /// The cutoffs of `count` intervals.
    pub(super) fn cutoffs(&self, count: usize) -> Result<Vec<[f64; 2]>> {
        match &self.calibrated {
            none if none.is_empty() => Ok(vec![[self.cutoff; 2]; count]),
            all if all.len() == count && all.as_flattened().iter().all(|x| x.is_finite()) => Ok(all.clone()),
            _ => Err(Error::invalid("each end of an interval must have a finite cutoff")),
        }
    }

    /// For each of `positions`, below and then above the estimate: the profile in `steps` steps, to a
    /// little beyond the end.
    pub fn curves(&self, positions: &[usize], steps: usize, runtime: &Runtime) -> Result<Vec<Curve>> {
        self.with_profiler(runtime, |profiler| curves(profiler, positions, &self.seeds(), self.search, steps))
    }

    /// The other optima. A family that has each distribution twice has their mirror images too.
    pub(super) fn seeds(&self) -> Vec<Vec<f64>> {
        let symmetry = self.problem.family().symmetry().filter(|_| !self.problem.has_varying_parameters());
        let image =
            |p: &Vec<f64>| Some(symmetry?.image(p)).filter(|image| self.problem.space.contains(image));
        self.others
            .iter()
            .cloned()
            .chain(self.others.iter().chain([&self.estimate]).filter_map(image))
            .collect()
    }

    pub(super) fn with_profiler<T>(
        &self,
        runtime: &Runtime,
        work: impl FnOnce(&Profiler) -> Result<T>,
    ) -> Result<T> {
        let (problem, estimate) = (self.problem, &self.estimate[..]);
        if !problem.estimator.is_efficient {
            return Err(Error::invalid("only likelihood and spacings have a profile"));
        }
        let objective = problem.objective()?;
        let task = Task { objective: objective.as_ref(), space: &problem.space, runtime };
        let jet = task.jet(estimate)?;
        work(&Profiler {
            task,
            surface: problem,
            estimate,
            best: jet.value,
            errors: &Uncertainty::at(task.space, estimate, &jet.hessian, &[]).errors,
            plain: &problem.start_maker.ordinary(task.space),
            global: self.global,
            cutoff: self.cutoff,
        })
    }
}

impl Surface for Problem<'_> {
    fn is_singular(&self, solution: &Solution) -> bool {
        self.spike(&self.space, solution).is_some()
    }

    fn admits(&self, p: &[f64]) -> bool {
        self.relabelled(p).is_none()
    }

    fn search(&self, space: Space, limits: bool, runtime: &Runtime) -> Result<Vec<Vec<f64>>> {
        let optima = match (Problem { space, ..self.clone() }).fit(None, Prefer::Highest, runtime) {
            Ok(fit) => fit.optima,
            Err(Error::Invalid(_)) => Vec::new(),
            Err(other) => return Err(other),
        };
        let counts = |kind: Kind| kind.is_optimum() || (limits && !kind.is_spike());
        let sound =
            optima.into_iter().filter(|optimum| counts(optimum.kind) && self.admits(&optimum.parameters));
        Ok(sound.take(CONTINUED_SOLUTIONS).map(|optimum| optimum.parameters).collect())
    }
}
