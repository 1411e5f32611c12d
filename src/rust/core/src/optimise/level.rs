//! Minimising an objective while a function of the parameters keeps its value.
//!
//! One parameter follows the others so that the function stays level, which leaves Newton's method a problem
//! in one variable fewer. It is meant for many objectives that each have their optimum near the start, as
//! replicates do, so it stops at the accuracy of a [`Budget`]'s `settled_gain`.

use super::axis::Axis;
use super::local::Solution;
use super::step::Quadratic;
use super::task::Task;
use super::tuning::{Budget, FIRST_LEVEL_RADIUS, LEVEL_CORRECTIONS, LEVEL_TOLERANCE, LONGEST_FOLLOWING_MOVE};
use crate::math::jet::Jet;
use crate::math::matrix::{dot, norm, Short, Symmetric};
use crate::Result;

/// The parameters at which a function has the value that it has at `start`.
pub struct LevelSet<'a> {
    function: &'a (dyn Fn(&[f64]) -> Jet + Sync),
    start: &'a [f64],
    at_start: Jet,
}

/// The lowest point of an objective within a level set.
pub struct LevelOptimum {
    /// The last point that was evaluated, which is at most one short step from it.
    pub last: Solution,
    /// The objective at the optimum.
    pub value: f64,
    /// Lagrange's multiplier, which is the slope of that value in the level, if Newton's method converged.
    pub multiplier: Option<f64>,
}

/// A point of a level set.
struct Place {
    parameters: Vec<f64>,
    objective: Jet,
    function: Jet,
}

/// The objective's quadratic model within the level set.
struct Tangent {
    /// The free parameters but the follower, which comes last.
    axes: Short<(usize, Axis)>,
    /// The first and second derivatives of the follower's coordinate by the others'.
    response: (Short<f64>, Symmetric),
    /// The objective's slope by the follower over the function's, and the derivatives of that ratio.
    multiplier: (f64, Short<f64>),
    model: Quadratic,
}

impl<'a> LevelSet<'a> {
    /// `function` has the derivatives that an [objective](super::Objective) has.
    pub fn through(function: &'a (dyn Fn(&[f64]) -> Jet + Sync), start: &'a [f64]) -> Self {
        Self { function, start, at_start: function(start) }
    }

    /// The function's value on the set.
    fn value(&self) -> f64 {
        self.at_start.value
    }

    /// The lowest point that is reached from the start.
    pub fn minimise(&self, task: Task, budget: Budget) -> Result<LevelOptimum> {
        let (parameters, function) = (self.start.to_vec(), self.at_start.clone());
        let mut here = Place { objective: task.jet(&parameters)?, parameters, function };
        let (mut tangent, mut radius) = (Tangent::at(task, &here), FIRST_LEVEL_RADIUS);
        for _ in 0..budget.iterations {
            let Some(Tangent { model, multiplier, .. }) = &tangent else { break };
            let (step, on_radius) = model.step(radius);
            let gain = model.gain(&step);
            if model.newton.as_ref() == Some(&step) && gain < budget.settled_gain {
                let multiplier = Some(multiplier.0 + dot(&multiplier.1, &step));
                let value = here.objective.value - gain;
                return Ok(LevelOptimum {
                    last: Solution::at(here.parameters, here.objective),
                    value,
                    multiplier,
                });
            }
            let moved = tangent.as_ref().and_then(|tangent| self.moved(task, &here, tangent, &step));
            let there = match moved {
                Some((parameters, function)) => {
                    Some(Place { objective: task.jet(&parameters)?, parameters, function })
                }
                None => None,
            };
            let Some(there) = there.filter(|there| there.objective.value < here.objective.value) else {
                if gain < budget.tolerance {
                    break;
                }
                radius = 0.25 * norm(&step);
                continue;
            };
            let gained = here.objective.value - there.objective.value;
            radius *= if on_radius && gained > 0.5 * gain { 2.0 } else { 1.0 };
            // A step that a bound cut short says nothing of what is left to gain.
            let is_spent = gained < budget.tolerance && (on_radius || model.newton.as_ref() == Some(&step));
            here = there;
            tangent = Tangent::at(task, &here).filter(|_| !is_spent);
        }
        let value = here.objective.value;
        Ok(LevelOptimum { last: Solution::at(here.parameters, here.objective), value, multiplier: None })
    }

    /// The parameters after a step, with the follower moved back onto the set, and the function there.
    fn moved(&self, task: Task, from: &Place, tangent: &Tangent, step: &[f64]) -> Option<(Vec<f64>, Jet)> {
        let (space, mut p) = (task.space, from.parameters.clone());
        for ((&(i, axis), &delta), &room) in tangent.axes.iter().zip(step).zip(&tangent.model.room) {
            p[i] = axis.within(delta, room, space.bounds(i));
        }
        let (&(follower, axis), (slopes, curvatures)) = (tangent.axes.last()?, &tangent.response);
        let mut delta = dot(slopes, step) + 0.5 * dot(step, &curvatures.times(step));
        for _ in 0..LEVEL_CORRECTIONS {
            p[follower] = axis.at(delta.clamp(-LONGEST_FOLLOWING_MOVE, LONGEST_FOLLOWING_MOVE));
            space.confine(&mut p);
            let mut function = (self.function)(&p);
            delta = axis.to(p[follower]);
            let rate = axis.rate_at(delta);
            let correction = (self.value() - function.value) / (function.gradient[follower] * rate);
            if !correction.is_finite() {
                return None;
            }
            delta += correction;
            if correction.abs() < LEVEL_TOLERANCE {
                // So short a move needs no new derivatives but those that the Hessian implies.
                for (i, slope) in function.gradient.iter_mut().enumerate() {
                    *slope += function.hessian[(i, follower)] * correction * rate;
                }
                p[follower] = axis.at(delta);
                return space.contains(&p).then_some((p, function));
            }
        }
        None
    }
}

impl Tangent {
    /// There is none with one free parameter, or where the derivatives are not finite.
    fn at(task: Task, Place { parameters: p, objective, function }: &Place) -> Option<Self> {
        let space = task.space;
        let axis = |i: usize| (i, Axis::new(space, i, p, objective.hessian[(i, i)], false));
        let mut axes: Short<(usize, Axis)> = space.free().into_iter().map(axis).collect();
        let room = |&(i, axis): &(usize, Axis)| space.bounds(i).ends().map(|end| axis.to(end));
        // The follower is the parameter that can move the function most before it meets a bound.
        let leverage = |axis: &(usize, Axis)| {
            let [below, above] = room(axis);
            (function.gradient[axis.0] * axis.1.derivatives.0).abs() * above.min(-below).min(1.0)
        };
        let follower = (0..axes.len()).max_by(|&k, &l| leverage(&axes[k]).total_cmp(&leverage(&axes[l])))?;
        let last = axes.len() - 1;
        axes.swap(follower, last);

        let [(slopes, curvatures), (level_slopes, level_curvatures)] =
            [objective, function].map(|jet| Axis::derivatives_along(|k| axes[k], axes.len(), jet));
        let following: Short<f64> = (0..last).map(|k| -level_slopes[k] / level_slopes[last]).collect();
        let along = |hessian: &Symmetric, k: usize, l: usize| {
            let column = |j: usize| hessian[(k, j)] + following[k] * hessian[(last, j)];
            column(l) + following[l] * column(last)
        };
        let bending = Symmetric::from_fn(last, |k, l| -along(&level_curvatures, k, l) / level_slopes[last]);
        let gradient: Short<f64> = (0..last).map(|k| slopes[k] + following[k] * slopes[last]).collect();
        let hessian =
            Symmetric::from_fn(last, |k, l| along(&curvatures, k, l) + slopes[last] * bending[(k, l)]);
        if last == 0 || !gradient.iter().chain(hessian.entries()).all(|x| x.is_finite()) {
            return None;
        }
        let model = Quadratic::new(gradient, hessian, axes[..last].iter().map(room).collect());
        let ratio = slopes[last] / level_slopes[last];
        let lagrangian = |k: usize| curvatures[(last, k)] - ratio * level_curvatures[(last, k)];
        let changes =
            (0..last).map(|k| (lagrangian(k) + following[k] * lagrangian(last)) / level_slopes[last]);
        Some(Self { axes, multiplier: (ratio, changes.collect()), response: (following, bending), model })
    }
}
