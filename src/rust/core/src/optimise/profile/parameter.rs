//! Intervals and whole profiles for parameters.

use super::path::{Held, Path};
use super::point::{ProfilePoint, Profiler};
use super::trace::{End, Tracer};
use crate::optimise::tuning::{BOX_MARGIN, OPEN_SPAN, OVERSHOOT};
use crate::Result;
use std::f64::consts::PI;

/// One side of a parameter's profile.
pub struct Curve {
    /// The parameter and the deviance, from next to the estimate outward.
    pub points: Vec<[f64; 2]>,
    /// The end of the interval on this side.
    pub end: End,
}

/// The lower and upper end for the parameter at each of `positions`. `others` are other optima that are good
/// enough to be inside an interval. With `search`, each end is checked by a global search.
pub fn intervals(
    profiler: &Profiler,
    positions: &[usize],
    others: &[Vec<f64>],
    search: bool,
) -> Result<Vec<End>> {
    profiler.each_side(positions, |profiler, &position, side| {
        parameter_end(profiler, position, side, others, search)
    })
}

/// One of those ends: the lower (`side` 0) or the upper (1).
pub fn parameter_end(
    profiler: &Profiler,
    position: usize,
    side: usize,
    others: &[Vec<f64>],
    search: bool,
) -> Result<End> {
    let end = Tracer { profiler, path: &Held::new(profiler, position), side }.end(others, search)?;
    Ok(End { open: profiler.is_open(&end, position, side)?, ..end.into() })
}

/// As [`intervals`], with each side's profile in `steps` steps, to a little beyond the end.
pub fn curves(
    profiler: &Profiler,
    positions: &[usize],
    others: &[Vec<f64>],
    search: bool,
    steps: usize,
) -> Result<Vec<Curve>> {
    profiler.each_side(positions, |profiler, &position, side| {
        let path = Held::new(profiler, position);
        let end = Tracer { profiler, path: &path, side }.end(others, search)?;
        let origin = profiler.point_at(path.coordinate(profiler.estimate), profiler.estimate)?;
        let (span, [first, last]) = (end.point.t - origin.t, path.limits());
        let open = profiler.is_open(&end, position, side)?;
        let span = if open {
            // Stopping short keeps the edge of the box out of the picture.
            (span.abs() - BOX_MARGIN).clamp(0.0, OPEN_SPAN).copysign(span)
        } else {
            let (share, most) = OVERSHOOT;
            (end.point.t + (share * span).clamp(-most, most)).max(first).min(last) - origin.t
        };
        let mut points = vec![origin];
        for i in (1..=steps).filter(|_| span != 0.0) {
            // A long profile bends at its peak and at its end, so the steps are shortest there.
            let share = 0.5 - 0.5 * (PI * i as f64 / steps as f64).cos();
            let t = points[0].t + span * share;
            let guess = profiler.extrapolated(&points[i.saturating_sub(2)], &points[i - 1], t);
            points.push(path.visit(t, &[&points[i - 1].parameters, &guess])?);
        }
        // The end may be in another basin, which is followed back for as long as it is the better.
        let mut outer = end.point.parameters.clone();
        for point in points[1..].iter_mut().rev() {
            let other = path.visit(point.t, &[&outer])?;
            if other.total < point.total {
                *point = other;
            }
            outer.clone_from(&point.parameters);
        }
        let pair = |point: &ProfilePoint| [point.parameters[position], 2.0 * (point.total - profiler.best)];
        Ok(Curve { points: points[1..].iter().map(pair).collect(), end: End { open, ..end.into() } })
    })
}
