//! Ends of intervals that the search box makes, rather than the objective.
//!
//! On the way to a limit parameters run off together, and the first to meet the edge of the box stops
//! the others. The deviance then rises, though the objective would let them all go on.

use super::point::{ProfilePoint, Profiler};
use super::trace::LastPoint;
use crate::optimise::local::{minimise, Solution};
use crate::optimise::space::Space;
use crate::optimise::tuning::{Budget, AT_EDGE, EDGE_STEP, EDGE_STEPS, NEAR_EDGE, UNDETERMINED_CHANGE};
use crate::Result;

impl Profiler<'_> {
    /// Whether nothing but the box bounds the parameter at `held` on this side.
    pub(super) fn is_open(&self, end: &LastPoint, held: usize, side: usize) -> Result<bool> {
        if end.open {
            Ok(!self.task.space.bounds(held).closed[side])
        } else {
            self.is_stopped_by_box(&end.point, held, side)
        }
    }

    /// Whether any parameter is near the edge of the box.
    pub fn is_near_edge(&self, p: &[f64]) -> bool {
        !self.near_edge(p, NEAR_EDGE).is_empty()
    }

    /// The free parameters whose logarithm is beyond this `share` of that of the box's edge.
    fn near_edge(&self, p: &[f64], share: f64) -> Vec<usize> {
        let space = self.task.space;
        let is_near = |&i: &usize| {
            let (bounds, side) = (space.bounds(i), usize::from(p[i] > 1.0));
            let is_far_out = p[i].ln() / bounds.ends()[side].ln() > share;
            space.dimension(i).is_positive() && !bounds.closed[side] && is_far_out
        };
        space.free().into_iter().filter(is_near).collect()
    }

    fn is_stopped_by_box(&self, end: &ProfilePoint, held: usize, side: usize) -> Result<bool> {
        // A profile that stopped short of the cutoff met points that the optimiser could not follow.
        if !self.is_at_cutoff(end) {
            return Ok(self.is_near_edge(&end.parameters));
        }
        for edge in self.near_edge(&end.parameters, AT_EDGE).into_iter().filter(|&i| i != held) {
            // A gain from a narrower box shows that the optimiser had stalled, which bounds nothing either.
            let gain = self.gain_from_wider_box(end, held, edge)?.abs();
            if gain > 0.5 * self.cutoff * self.cutoff && self.runs_with(end, held, side, edge)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the best value of the parameter at `held` moves to this side as the one at `edge` goes out.
    /// If it moves the other way, a wider box may fit better but leaves the end about where it is.
    fn runs_with(&self, end: &ProfilePoint, held: usize, side: usize, edge: usize) -> Result<bool> {
        let space = self.task.space;
        let mut path = vec![end.parameters.clone()];
        for step in 0..=EDGE_STEPS {
            let value = end.parameters[edge].powf(1.0 - 10.0 * EDGE_STEP * f64::from(step));
            path.push(self.best_with(space, &path[path.len() - 1], edge, value)?.parameters);
        }
        let change = space.change(held, &path[path.len() - 1], &path[1]);
        Ok([-change, change][side] > -UNDETERMINED_CHANGE)
    }

    /// The best point in `space` with the parameter at `position` held at `value`, starting from `p`.
    fn best_with(&self, space: &Space, p: &[f64], position: usize, value: f64) -> Result<Solution> {
        let held = space.with_fixed(position, value);
        let bare = minimise(self.task.within(&held), p, Budget::FULL)?;
        let on_ridge =
            minimise(self.task.within(&held), &space.along_ridge(p, &[(position, value)]), Budget::FULL)?;
        Ok(if on_ridge.value < bare.value { on_ridge } else { bare })
    }

    /// What the objective would gain if the parameter at `edge` could go as many e-folds again,
    /// judged by what it loses with a few less. The gradient this far out is mostly rounding error.
    fn gain_from_wider_box(&self, end: &ProfilePoint, held: usize, edge: usize) -> Result<f64> {
        let rest = self.task.space.with_fixed(held, end.parameters[held]);
        let (mut p, mut value) = (end.parameters.clone(), end.total);
        for step in 1..=EDGE_STEPS {
            let nearer = end.parameters[edge].powf(1.0 - EDGE_STEP * f64::from(step));
            let best = self.best_with(&rest, &p, edge, nearer)?;
            (p, value) = (best.parameters, best.value);
        }
        Ok((value - end.total) / (EDGE_STEP * f64::from(EDGE_STEPS)))
    }
}
