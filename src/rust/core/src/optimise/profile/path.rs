//! The two ways to move along a profile: holding a parameter, and penalising a function of the parameters.

use super::point::{ProfilePoint, Profiler};
use crate::math::jet::Jet;
use crate::math::matrix::Symmetric;
use crate::optimise::local::minimise;
use crate::optimise::task::{Objective, Task};
use crate::optimise::tuning::{Budget, DISTANT_UNIT, FIRST_PREDICTION_STEP, FIRST_PROFILE_STEP};
use crate::runtime::Runtime;
use crate::Result;

/// A path through the best points of a profile, with a coordinate t in which 1 is a long step.
pub(super) trait Path {
    /// The t of these parameters themselves.
    fn coordinate(&self, p: &[f64]) -> f64;

    /// The first and last t.
    fn limits(&self) -> [f64; 2];

    /// A step from the estimate that goes part of the way to an end.
    fn first_step(&self) -> f64;

    /// About how far t must be beyond a point's coordinate to hold it there, if that is `distance`
    /// from the estimate's and the deviance is `root` squared.
    fn lead(&self, _distance: f64, _root: f64) -> f64 {
        0.0
    }

    /// Whether a profile that came to the last t with these parameters has no further to go.
    fn is_exhausted(&self, _p: &[f64]) -> bool {
        true
    }

    /// The best point at t, minimising from the most promising of `starts`.
    fn visit(&self, t: f64, starts: &[&[f64]]) -> Result<ProfilePoint>;

    /// Points at t that a search finds, whatever basin they are in.
    fn search(&self, _t: f64) -> Result<Vec<Vec<f64>>> {
        Ok(Vec::new())
    }
}

/// Minimises from the best of `starts`, and describes where that ends.
fn best_point(profiler: &Profiler, task: Task, t: f64, starts: &[&[f64]]) -> Result<ProfilePoint> {
    let mut best = (f64::INFINITY, starts[0]);
    for start in starts {
        let value = task.value(start)?;
        if value < best.0 {
            best = (value, start);
        }
    }
    profiler.point(t, minimise(task, best.1, Budget::PROFILE)?)
}

/// A parameter held at one value after another.
pub(super) struct Held<'a> {
    profiler: &'a Profiler<'a>,
    position: usize,
    /// For a parameter that is not positive, t is the asinh of its distance from `origin` in this unit.
    unit: Option<f64>,
    origin: f64,
    first_step: f64,
}

impl<'a> Held<'a> {
    pub fn new(profiler: &'a Profiler<'a>, position: usize) -> Self {
        let (space, p) = (profiler.task.space, profiler.estimate);
        // A missing error is NaN, which `min` passes over.
        let (error, origin) = (profiler.errors[position], p[position]);
        if space.dimension(position).is_positive() {
            let first_step = (error / origin).min(FIRST_PROFILE_STEP);
            return Self { profiler, position, unit: None, origin, first_step };
        }
        // The first step is about one standard error. Far along the way to a limit, the estimate's own unit
        // would be too coarse for the way back.
        let usual = space.unit(position, profiler.plain);
        let (origin, unit) = match space.unit(position, p) {
            unit if unit > DISTANT_UNIT * usual => (profiler.plain[position], FIRST_PROFILE_STEP * usual),
            unit => (origin, (3.0 * error).min(FIRST_PROFILE_STEP * unit)),
        };
        Self { profiler, position, unit: Some(unit), origin, first_step: FIRST_PROFILE_STEP }
    }

    fn t_of(&self, value: f64) -> f64 {
        self.unit
            .map_or_else(|| value.ln(), |unit| ((value - self.origin) / unit).clamp(-1e300, 1e300).asinh())
    }

    fn ends(&self) -> [f64; 2] {
        self.profiler.task.space.bounds(self.position).ends()
    }

    /// The parameter at t; exactly its bound at either end.
    fn value(&self, t: f64) -> f64 {
        let ([lower, upper], [first, last]) = (self.ends(), self.limits());
        match self.unit {
            _ if t <= first => lower,
            _ if t >= last => upper,
            None => t.exp().clamp(lower, upper),
            Some(unit) => (self.origin + unit * t.sinh()).clamp(lower, upper),
        }
    }
}

impl Path for Held<'_> {
    fn coordinate(&self, p: &[f64]) -> f64 {
        self.t_of(p[self.position])
    }

    fn limits(&self) -> [f64; 2] {
        self.ends().map(|end| self.t_of(end))
    }

    fn first_step(&self) -> f64 {
        self.first_step
    }

    fn visit(&self, t: f64, starts: &[&[f64]]) -> Result<ProfilePoint> {
        let (task, value) = (self.profiler.task, self.value(t));
        let space = task.space.with_fixed(self.position, value);
        let both =
            |start: &&[f64]| [start.to_vec(), task.space.along_ridge(start, &[(self.position, value)])];
        let mut starts: Vec<Vec<f64>> = starts.iter().flat_map(both).collect();
        starts.iter_mut().for_each(|start| space.confine(start));
        best_point(
            self.profiler,
            task.within(&space),
            t,
            &starts.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        )
    }

    fn search(&self, t: f64) -> Result<Vec<Vec<f64>>> {
        let Profiler { task, surface, global, .. } = *self.profiler;
        let space = task.space.with_fixed(self.position, self.value(t));
        if space.free().is_empty() {
            return Ok(Vec::new());
        }
        // Where the objective is unbounded, a limit may be a singularity that the held parameter keeps open.
        surface.search(space, global, task.runtime)
    }
}

/// A function of the parameters whose profile is wanted.
pub trait Functional: Sync {
    /// Its value, on a scale with no ends, with the derivatives that an [`Objective`] has.
    fn jet(&self, p: &[f64]) -> Jet;

    /// How its values are measured.
    fn scale(&self) -> ProfileScale;

    /// Whether its value at `p` is so far from the estimate's that it stands for an end of its range.
    fn has_run_off(&self, p: &[f64]) -> bool;
}

/// The coordinate of a functional is asinh((value − origin)/unit), which is tame far out in a tail too.
#[derive(Clone, Copy)]
pub struct ProfileScale {
    /// An ordinary value.
    pub origin: f64,
    /// A long step.
    pub unit: f64,
    /// The coordinate beyond which values are as good as infinite.
    pub reach: f64,
    /// About the objective's curvature by the coordinate, which is the weight that the penalty gets.
    pub information: f64,
}

/// A functional drawn toward t by a quadratic penalty. The penalised minimum is an exact point of the profile
/// wherever it falls, so the penalty need not be heavy and the minimisation stays easy.
pub(super) struct Penalised<'a> {
    profiler: &'a Profiler<'a>,
    functional: &'a dyn Functional,
    scale: ProfileScale,
}

impl<'a> Penalised<'a> {
    pub fn new(profiler: &'a Profiler<'a>, functional: &'a dyn Functional) -> Self {
        Self { profiler, functional, scale: functional.scale() }
    }

    fn coordinate_jet(&self, p: &[f64]) -> Jet {
        let jet = self.functional.jet(p);
        let z = (jet.value - self.scale.origin) / self.scale.unit;
        jet.through([z.asinh(), (self.scale.unit * z.hypot(1.0)).recip(), -z / z.hypot(1.0)])
    }
}

/// The objective with the penalty added.
struct WithPenalty<'a> {
    path: &'a Penalised<'a>,
    target: f64,
}

impl Objective for WithPenalty<'_> {
    fn jet(&self, p: &[f64], runtime: &Runtime) -> Result<Jet> {
        let Jet { value, gradient, hessian } = self.path.coordinate_jet(p);
        let gap = value - self.target;
        let half_square = Jet {
            value: 0.5 * gap * gap,
            hessian: Symmetric::from_fn(p.len(), |i, j| gap * hessian[(i, j)] + gradient[i] * gradient[j]),
            gradient: gradient.iter().map(|slope| gap * slope).collect(),
        };
        Ok(self.path.profiler.task.objective.jet(p, runtime)?.plus(self.path.scale.information, &half_square))
    }

    fn value(&self, p: &[f64], runtime: &Runtime) -> Result<f64> {
        let penalty = 0.5 * self.path.scale.information * (self.path.coordinate(p) - self.target).powi(2);
        Ok(self.path.profiler.task.objective.value(p, runtime)? + penalty)
    }
}

impl Path for Penalised<'_> {
    fn coordinate(&self, p: &[f64]) -> f64 {
        self.coordinate_jet(p).value
    }

    fn limits(&self) -> [f64; 2] {
        [-self.scale.reach, self.scale.reach]
    }

    fn first_step(&self) -> f64 {
        FIRST_PREDICTION_STEP / self.scale.information.sqrt()
    }

    /// The slope of the penalty must match that of the profile, which is taken to be a parabola.
    fn lead(&self, distance: f64, root: f64) -> f64 {
        Some(root * root / (distance * self.scale.information)).filter(|lead| lead.is_finite()).unwrap_or(0.0)
    }

    /// The target reaches the last t also where the functional cannot follow, as when a range ends.
    fn is_exhausted(&self, p: &[f64]) -> bool {
        self.functional.has_run_off(p)
    }

    fn visit(&self, t: f64, starts: &[&[f64]]) -> Result<ProfilePoint> {
        let objective = WithPenalty { path: self, target: t };
        best_point(self.profiler, Task { objective: &objective, ..self.profiler.task }, t, starts)
    }
}
