//! The modes of a posterior, and Laplace's approximation at each.

use super::density::Posterior;
use crate::math::jet::Jet;
use crate::math::matrix::{dot, Short, Symmetric};
use crate::optimise::{minimise, Budget, Dimension, Geometry, Objective, Scaling, Solution, Space, Task};
use crate::runtime::Runtime;
use crate::sampler::{Mixture, Student};
use crate::Result;
use std::sync::Arc;

/// The step of the differences that give the derivatives of the coordinates and the prior. Those of the
/// likelihood are exact.
const STEP: f64 = 1e-3;
/// An optimum of the likelihood at an end of a range, or on the way to a limit, is brought in to this
/// coordinate.
const FURTHEST_START: f64 = 5.0;
/// What is added to the curvature in turn, until it is positive definite. A default prior's own is 1.
const RIDGES: [f64; 5] = [0.0, 1.0, 1e2, 1e4, 1e6];
/// A mode is dropped if the log of its mass is this far below the greatest. Laplace's approximation can be
/// poor, so one that is kept counts as no more than the second number below.
const NEGLIGIBLE_MASS: f64 = 15.0;
const LEAST_MASS: f64 = 3.0;

/// Coordinates that all have a unit of 1, and this many observations.
struct Plain(f64);

impl Geometry for Plain {
    fn observations(&self) -> f64 {
        self.0
    }

    fn unit(&self, _: usize, _: &[f64]) -> f64 {
        1.0
    }
}

/// Minus the log of a posterior.
struct Descent<'a> {
    posterior: Posterior<'a>,
    likelihood: &'a dyn Objective,
}

impl Descent<'_> {
    /// The variables that the likelihood is differentiated by, and minus the log of the prior, a few `steps`
    /// along some axes from `point`.
    fn near(&self, point: &[f64], steps: &[(usize, f64)], runtime: &Runtime) -> Result<(Vec<f64>, f64)> {
        let mut point = point.to_vec();
        steps.iter().for_each(|&(axis, count)| point[axis] += count * STEP);
        let located = self.posterior.believed(&point, runtime)?;
        let variable = |(i, x): (usize, f64)| if self.posterior.model.is_logged(i) { x.ln() } else { x };
        Ok((located.parameters.into_iter().enumerate().map(variable).collect(), -located.log_density))
    }
}

impl Objective for Descent<'_> {
    fn jet(&self, point: &[f64], runtime: &Runtime) -> Result<Jet> {
        let (size, located) = (point.len(), self.posterior.believed(point, runtime)?);
        if !located.log_density.is_finite() {
            return Ok(Jet::constant(f64::INFINITY, size));
        }
        let inner = self.likelihood.jet(&located.parameters, runtime)?;
        let (here, penalty) = self.near(point, &[], runtime)?;
        // A held parameter may be at an end of its range, where it has no derivatives.
        let free: Vec<usize> = self.posterior.prior.positions().collect();
        let (slopes, curvature) =
            (free.iter().map(|&i| inner.gradient[i]).collect::<Vec<_>>(), inner.hessian.select(&free));
        // The variables' changes, and that of the objective if the likelihood were linear in them.
        let moved = |steps: &[(usize, f64)]| {
            let (variables, moved_penalty) = self.near(point, steps, runtime)?;
            let changes: Vec<f64> = free.iter().map(|&i| variables[i] - here[i]).collect();
            Ok((dot(&changes, &slopes) + (moved_penalty - penalty), changes))
        };
        let (mut gradient, mut bends, mut rates) = (Short::new(), Vec::new(), Vec::<Vec<f64>>::new());
        for axis in 0..size {
            let (up, down) = (moved(&[(axis, 1.0)])?, moved(&[(axis, -1.0)])?);
            gradient.push((up.0 - down.0) / (2.0 * STEP));
            bends.push(up.0 + down.0);
            rates.push(up.1.iter().zip(down.1).map(|(up, down)| (up - down) / (2.0 * STEP)).collect());
        }
        let mut hessian = Symmetric::from_fn(size, |_, _| 0.0);
        for i in 0..size {
            runtime.check()?;
            let bent = curvature.times(&rates[i]);
            for j in 0..=i {
                let bend = match i == j {
                    true => bends[i],
                    false => {
                        0.5 * (moved(&[(i, 1.0), (j, 1.0)])?.0 + moved(&[(i, -1.0), (j, -1.0)])?.0
                            - bends[i]
                            - bends[j])
                    }
                };
                hessian[(i, j)] = dot(&bent, &rates[j]) + bend / (STEP * STEP);
            }
        }
        Ok(Jet { value: inner.value + penalty, gradient, hessian })
    }

    fn value(&self, point: &[f64], runtime: &Runtime) -> Result<f64> {
        let located = self.posterior.believed(point, runtime)?;
        if !located.log_density.is_finite() {
            return Ok(f64::INFINITY);
        }
        Ok(self.likelihood.value(&located.parameters, runtime)? - located.log_density)
    }
}

/// The log of the mass about a solution, less a constant, and a distribution that covers it.
fn approximation(solution: Solution) -> Option<(f64, Student)> {
    let factor =
        RIDGES.iter().find_map(|ridge| solution.jet.hessian.cholesky(|diagonal| diagonal + ridge))?;
    let log_mass = -solution.value - 0.5 * factor.log_determinant();
    Some((log_mass, Student::covering(solution.parameters, &factor.inverse())?))
        .filter(|_| log_mass.is_finite())
}

/// A mixture with a component at each mode that the parameters in `starts` climb to. It may have none.
pub(super) fn modes(
    posterior: Posterior,
    starts: &[Vec<f64>],
    observations: f64,
    runtime: &Runtime,
) -> Result<Mixture> {
    let Some(likelihood) = posterior.likelihood else { return Ok(Mixture::default()) };
    let (prior, objective) = (posterior.prior, Descent { posterior, likelihood });
    let line = Dimension {
        range: [f64::NEG_INFINITY, f64::INFINITY],
        closed: [false; 2],
        scaling: Scaling::Coefficient { inflation: 1.0 },
        neutral: None,
        is_scattered: false,
    };
    let space = Space::new(vec![line; prior.dimension()], Arc::new(Plain(observations)));
    let serial = if starts.len() > 1 { runtime.serial() } else { runtime.clone() };
    let climb = |p: &[f64]| {
        let inside = |x: f64| if x.is_nan() { 0.0 } else { x.clamp(-FURTHEST_START, FURTHEST_START) };
        let start: Vec<f64> = prior.point_of(p).into_iter().map(inside).collect();
        minimise(Task { objective: &objective, space: &space, runtime: &serial }, &start, Budget::SHORT)
    };
    let found = runtime.map(starts.iter(), |start| {
        let mut solution = climb(start)?;
        if posterior.is_ordered && solution.value.is_finite() {
            solution = climb(&posterior.ordered(&prior.locate(&solution.parameters).parameters))?;
        }
        Ok(approximation(solution))
    })?;
    let mut found: Vec<(f64, Student)> = found.into_iter().flatten().collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<(f64, Student)> = Vec::new();
    for (log_mass, mode) in found {
        let greatest = kept.first().map_or(log_mass, |first| first.0);
        let is_new = kept.iter().all(|known| known.1.distance(mode.centre()) > 1.0);
        if is_new && log_mass > greatest - NEGLIGIBLE_MASS {
            kept.push((log_mass.max(greatest - LEAST_MASS), mode));
        }
    }
    Ok(Mixture::new(kept))
}
