//! Optima that have no derivatives. For a fit these are a kink of the density on an observation, or an end of
//! the support that has moved up to one.

use super::local::Solution;
use super::task::Task;
use super::tuning::{COMPASS_STEPS, COMPASS_SWEEPS, CORNER_PROBES, CORNER_RATIO, CORNER_RISE};
use crate::Result;

/// The objective after a relative step in the parameter at `position`, and that point.
fn stepped(task: Task, p: &[f64], position: usize, step: f64) -> Result<(f64, Vec<f64>)> {
    let mut moved = p.to_vec();
    let has_size = task.space.dimension(position).is_positive() || p[position] != 0.0;
    moved[position] += step * if has_size { p[position].abs() } else { task.space.unit(position, p) };
    task.space.confine(&mut moved);
    Ok((task.value(&moved)?, moved))
}

/// Where compass search (Hooke and Jeeves 1961) ends, and the objective there. Each parameter has a step that
/// grows on success, and shrinks and turns round on failure. A step succeeds only at a point that it `admits`.
fn descend(
    task: Task,
    solution: &Solution,
    admits: impl Fn(&[f64]) -> Result<bool>,
) -> Result<(Vec<f64>, f64)> {
    let (mut p, mut value) = (solution.parameters.clone(), solution.value);
    let mut steps: Vec<(usize, f64)> = task.space.free().into_iter().map(|i| (i, COMPASS_STEPS[0])).collect();
    for _ in 0..COMPASS_SWEEPS {
        task.runtime.check()?;
        for (i, step) in &mut steps {
            let (there, moved) = stepped(task, &p, *i, *step)?;
            if there < value && admits(&moved)? {
                (p, value, *step) = (moved, there, (3.0 * *step).clamp(-0.5, 0.5));
            } else {
                *step *= -0.5;
            }
        }
        if steps.iter().all(|step| step.1.abs() < COMPASS_STEPS[1]) {
            break;
        }
    }
    Ok((p, value))
}

/// The corner near a solution that did not converge, if there is one.
pub fn compass_search(task: Task, solution: &Solution) -> Result<Option<Solution>> {
    // An objective has no derivatives where its digits are lost, and a gain there is rounding error. They cost
    // many values, so they are taken at each step only if the search would otherwise end in such a place.
    let has_digits = |p: &[f64]| Ok(task.jet(p)?.value.is_finite());
    let (mut p, mut value) = descend(task, solution, |_| Ok(true))?;
    if !has_digits(&p)? {
        (p, value) = descend(task, solution, has_digits)?;
    }
    for i in task.space.free() {
        // At a corner the rise on both sides together is in proportion to the step, not to its square.
        let rise =
            |step: f64| Ok(stepped(task, &p, i, step)?.0 + stepped(task, &p, i, -step)?.0 - 2.0 * value);
        let (near, far) = (rise(CORNER_PROBES[0])?, rise(CORNER_PROBES[1])?);
        if near >= CORNER_RATIO * far && near > CORNER_RISE && task.space.most_extreme(&p).is_none() {
            return Ok(Some(Solution {
                parameters: p,
                value,
                iteration_limit: usize::MAX,
                ..solution.clone()
            }));
        }
    }
    Ok(None)
}
