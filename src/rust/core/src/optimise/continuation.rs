//! Continuation: from a solution without some constraints to one with them, by tightening them in short steps
//! and minimising after each.
//!
//! It serves where the constraints keep every start from being any good. With a scale held far from the data,
//! say, only extreme shapes fit, and no scattered start is near them.

use super::local::minimise;
use super::space::Space;
use super::task::Task;
use super::tuning::{Budget, CONTINUATION_STEP, CONTINUATION_STEPS};
use crate::Result;

/// Takes `from`, a point of `released`, into the task's space, which constrains the parameters at
/// `positions`. `plain` is an ordinary point of `released`, from which distances are measured.
pub(super) fn tighten(
    task: Task,
    released: &Space,
    positions: &[usize],
    from: Vec<f64>,
    plain: &[f64],
) -> Result<Vec<f64>> {
    let mut to = from.clone();
    task.space.confine(&mut to);
    // A coordinate in which 1 is a moderate step however far out, and its inverse.
    let unit = |i: usize| (!released.dimension(i).is_positive()).then(|| released.unit(i, plain));
    let coordinate =
        |i: usize, p: &[f64]| unit(i).map_or(p[i].ln(), |unit| ((p[i] - plain[i]) / unit).asinh());
    let value = |i: usize, t: f64| unit(i).map_or(t.exp(), |unit| plain[i] + unit * t.sinh());
    let gap = |i: usize| coordinate(i, &to) - coordinate(i, &from);
    let distance = positions.iter().map(|&i| gap(i).abs()).fold(0.0, f64::max);
    let steps = (distance / CONTINUATION_STEP).ceil().clamp(1.0, CONTINUATION_STEPS);
    let (mut before, mut p) = (from.clone(), from.clone());
    for step in 1..=steps as u32 {
        let (mut space, share) = (released.clone(), f64::from(step) / steps);
        for &i in positions {
            space.fix(i, if share == 1.0 { to[i] } else { value(i, coordinate(i, &from) + share * gap(i)) });
        }
        let here = minimise(task.within(&space), &p, Budget::SHORT)?;
        let onward = minimise(task.within(&space), &space.extrapolated(&before, &p, 1.0), Budget::SHORT)?;
        before = std::mem::replace(&mut p, if onward.value < here.value { onward } else { here }.parameters);
    }
    Ok(p)
}
