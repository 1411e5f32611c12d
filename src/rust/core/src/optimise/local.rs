//! The local optimiser: from one start to an optimum, or as far toward a limit as pays.
//!
//! It works in phases, in the reparameterised and the plain [`Chart`] by turns, since each is quick where the
//! other crawls.

use super::chart::Chart;
use super::space::Space;
use super::task::Task;
use super::trust_region::take_steps;
use super::tuning::{
    Budget, EXPECTED_WINDOWS, FINAL_GAIN, FINAL_STEP, FIRST_RADIUS, GRACE_ITERATIONS, LONG_STEP,
    NEARBY_STEPS, NOISY_FINAL_STEP, PHASE_ITERATIONS, PROGRESS_WINDOW, SPENT_SHARE,
};
use crate::math::jet::Jet;
use crate::math::matrix::norm;
use crate::Result;
use std::collections::VecDeque;
use std::rc::Rc;

/// Where a local minimisation ended.
#[derive(Clone, Debug)]
pub struct Solution {
    /// All the parameters, free or held.
    pub parameters: Vec<f64>,
    /// The objective there; ∞ if it could not be computed at the start.
    pub value: f64,
    /// Whether it is a strict minimum within the box, on its edge or not. Otherwise the run was
    /// still creeping along a ridge, or met its iteration limit.
    pub converged: bool,
    /// The iteration limit that it had, or `usize::MAX` if more would be of no use.
    pub iteration_limit: usize,
    /// The objective and its derivatives at the last point evaluated, one final step from the solution.
    pub jet: Jet,
    /// The free parameter that the objective determines least, if the run did not converge.
    pub least_determined: Option<usize>,
}

impl Solution {
    /// A point that is taken as it is, with no claim that it is an optimum.
    pub fn at(parameters: Vec<f64>, jet: Jet) -> Self {
        let (value, iteration_limit) = (jet.value, usize::MAX);
        Self { parameters, value, converged: false, iteration_limit, jet, least_determined: None }
    }

    /// Whether it is a strict optimum that is not against the edge of the box.
    pub fn is_proper(&self, space: &Space) -> bool {
        self.converged && space.edges(&self.parameters).next().is_none()
    }
}

/// Minimises from the point of the space nearest to `start`.
pub fn minimise(task: Task, start: &[f64], budget: Budget) -> Result<Solution> {
    minimise_until(task, start, budget, &mut |_, _| false)
}

/// The same from a `start` that is near the optimum, and whose jet is known. Newton's steps in plain
/// coordinates then cost half of what the others do, and are taken for as long as they gain.
pub fn minimise_nearby(task: Task, start: Solution, budget: Budget) -> Result<Solution> {
    let (space, mut p, mut jet) = (task.space, start.parameters, start.jet);
    for _ in 0..NEARBY_STEPS {
        let Some(chart) = Chart::new(space, p.clone(), jet, false) else { break };
        if let Some(solution) = converged(&chart, space, budget) {
            return Ok(solution);
        }
        let moved = chart.moved(space, &chart.model.step(FIRST_RADIUS).0);
        jet = task.jet(&moved)?;
        if jet.value >= chart.jet.value || jet.value.is_nan() {
            break;
        }
        p = moved;
    }
    minimise(task, &p, budget)
}

/// The same as [`minimise`], but `stops` is shown each new point and its value, and can end the run there.
pub(super) fn minimise_until(
    task: Task,
    start: &[f64],
    budget: Budget,
    stops: &mut dyn FnMut(&[f64], f64) -> bool,
) -> Result<Solution> {
    let (space, mut p) = (task.space, start.to_vec());
    space.confine(&mut p);
    let jet = task.jet(&p)?;
    let Some(first) = Chart::new(space, p.clone(), jet.clone(), true) else {
        return Ok(Solution { value: f64::INFINITY, ..Solution::at(p, jet) });
    };
    let recharted = |chart: Rc<Chart>, reparameterised: bool| {
        Chart::new(space, chart.parameters.clone(), chart.jet.clone(), reparameterised).map_or(chart, Rc::new)
    };
    let (mut chart, mut remaining, mut reparameterised) = (Rc::new(first), budget.iterations, true);
    let mut idle_phases = 0;
    while remaining > 0 && idle_phases < 2 {
        let (before, allowed) = (chart.jet.value, remaining);
        chart = phase(task, chart, reparameterised, &mut remaining, budget, stops)?;
        if let Some(solution) = converged(&chart, space, budget) {
            return Ok(solution);
        }
        // A phase that ended early had stopped paying, so one idle phase after it settles the matter.
        let ended_early = usize::from(allowed - remaining < PHASE_ITERATIONS);
        idle_phases = if before - chart.jet.value < budget.tolerance { idle_phases + 1 } else { ended_early };
        reparameterised = !reparameterised;
        chart = recharted(chart, reparameterised);
    }
    let chart = recharted(chart, true);
    Ok(Solution {
        iteration_limit: budget.iterations,
        least_determined: chart.least_determined(space),
        ..Solution::at(chart.parameters.clone(), chart.jet.clone())
    })
}

/// Takes steps in one kind of chart, counting them off `remaining`, until they stop paying.
fn phase(
    task: Task,
    chart: Rc<Chart>,
    reparameterised: bool,
    remaining: &mut usize,
    budget: Budget,
    stops: &mut dyn FnMut(&[f64], f64) -> bool,
) -> Result<Rc<Chart>> {
    let mut recent = VecDeque::new();
    let last = remaining.saturating_sub(PHASE_ITERATIONS);
    take_steps(task, chart, reparameterised, |chart| {
        let value = chart.jet.value;
        if recent.back() != Some(&value) && stops(&chart.parameters, value) {
            *remaining = 0;
        }
        recent.push_back(value);
        let gain =
            if recent.len() > PROGRESS_WINDOW { recent.pop_front().map(|then| then - value) } else { None };
        let is_too_slow = gain.is_some_and(|gain| value - EXPECTED_WINDOWS * gain > budget.must_reach);
        if budget.iterations - *remaining >= GRACE_ITERATIONS && (value > budget.prune_above || is_too_slow) {
            *remaining = 0;
        }
        // Near a limit, Newton's step stays long while what it promises dwindles.
        let is_spent = chart.model.newton.as_ref().is_some_and(|step| {
            norm(step) > LONG_STEP && chart.model.gain(step) < SPENT_SHARE * budget.tolerance
        });
        let stalled = is_spent || gain.is_some_and(|gain| gain < budget.tolerance);
        let goes_on = *remaining > last && !stalled && final_step(chart, task.space, budget).is_none();
        *remaining -= usize::from(goes_on);
        goes_on
    })
}

/// The optimum, if one final step reaches it.
fn converged(chart: &Chart, space: &Space, budget: Budget) -> Option<Solution> {
    let step = final_step(chart, space, budget)?;
    let last = Solution::at(chart.moved(space, step), chart.jet.clone());
    Some(Solution { value: last.value - chart.model.gain(step), converged: true, ..last })
}

/// The Newton step, if it is so short that it ends at the optimum. On the way to a limit the gain
/// dwindles too, but the step does not.
fn final_step<'c>(chart: &'c Chart, space: &Space, budget: Budget) -> Option<&'c [f64]> {
    let step = chart.model.newton.as_deref()?;
    let (length, gain, noise) = (norm(step), chart.model.gain(step), 10.0 * chart.noise(space));
    let is_final =
        (length < FINAL_STEP && gain < noise.max(FINAL_GAIN)) || (length < NOISY_FINAL_STEP && gain < noise);
    (is_final || (length < LONG_STEP && gain < budget.settled_gain)).then_some(step)
}
