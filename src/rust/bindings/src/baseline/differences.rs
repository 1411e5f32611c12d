//! First and second derivatives of a user's baseline, by central differences.
//!
//! Nothing is known of a parameter's unit, so its step is sized by its effect: one that moves the
//! logit by about [`CHANGE`] of its size.
//!
//! The steps in x also show whether the density is the slope of the cdf. Where it is not, one of the two is
//! wrong or has lost its digits, and every plane is NaN, so that a fit cannot climb there.

use super::{UserCdf, Values};
use oddgompertz_core::family::Range;

/// The fourth root of the rounding error, which balances it against a second difference's bias.
const CHANGE: f64 = 1e-4;

/// Each resizing is by up to a factor of 1e3, so these reach units from 1e-24 to 1e24.
const MAX_RESIZES: usize = 8;

/// The share by which the density may differ from the cdf's slope. `R/family-baseline-agreement.R` allows the same.
const AGREEMENT: f64 = 1e-3;

/// The share by which the slope on one side may differ from it, for the cdf's curvature. A step that moves the
/// logit by more than this share is too long to tell.
const ONE_SIDED: f64 = 1e-2;

/// The relative error of a logit from pasted formulas, whose rescued tails have nine digits.
const LOGIT_NOISE: f64 = 1e-8;

/// A column of points, and one for each shape.
type Place = Vec<Vec<f64>>;

/// The planes of [`LogitCdf::jets`](oddgompertz_core::math::special::LogitCdf::jets).
pub(super) fn jets(cdf: &UserCdf, x: &[f64], shapes: &[&[f64]]) -> Values {
    let count = shapes.len();
    // Variable 0 is the point, and the rest are the shapes. Each has a value and a step at every point.
    let spread = |shape: &&[f64]| shape.iter().copied().cycle().take(x.len()).collect();
    let place: Place = std::iter::once(x.to_vec()).chain(shapes.iter().map(spread)).collect();
    let first_steps: Vec<Vec<f64>> =
        (0..count).map(|shape| first_steps(cdf.ranges[shape], &place[1 + shape])).collect();
    let trials =
        first_steps.iter().enumerate().map(|(shape, steps)| nudged(place.clone(), 1 + shape, steps, 1.0));
    let mut found = at_each(cdf, std::iter::once(place.clone()).chain(trials)).into_iter();
    let centre = found.next().unwrap_or_default();

    let (mut steps, mut aboves) = (vec![point_steps(cdf.support, x, &centre)], Vec::new());
    for (shape, trial) in first_steps.into_iter().zip(found).enumerate() {
        let (of_shape, above) = shape_steps(cdf, &place, shape, &centre, trial);
        steps.push(of_shape);
        aboves.push(above);
    }
    let moved = |variables: &[usize], sign: f64| {
        variables
            .iter()
            .fold(place.clone(), |place, &variable| nudged(place, variable, &steps[variable], sign))
    };
    let belows = (0..=count).map(|variable| moved(&[variable], -1.0));
    let pairs = (0..=count).flat_map(|row| (0..row).map(move |column| [row, column]));
    let corners = pairs.flat_map(|pair| [1.0, -1.0].map(|sign| moved(&pair, sign)));
    let mut found = at_each(cdf, std::iter::once(moved(&[0], 1.0)).chain(belows).chain(corners)).into_iter();
    let mut next = || found.next().unwrap_or_default();
    let sides: Vec<[Values; 2]> =
        std::iter::once(next()).chain(aboves).map(|above| [above, next()]).collect();

    let mut planes = centre.clone();
    let mut push = |derivative: &dyn Fn(usize, usize) -> f64| {
        for (output, plane) in planes.iter_mut().enumerate() {
            // Beyond the support nothing changes.
            plane.extend((0..x.len()).map(|i| {
                if centre[0][i].is_infinite() {
                    0.0
                } else {
                    derivative(output, i)
                }
            }));
        }
    };
    let bend = |[above, below]: &[Values; 2], output: usize, i: usize| {
        (above[output][i] - centre[output][i]) + (below[output][i] - centre[output][i])
    };
    for ([above, below], step) in sides.iter().zip(&steps) {
        push(&|output, i| (above[output][i] - below[output][i]) / (2.0 * step[i]));
    }
    for row in 0..steps.len() {
        for column in 0..row {
            let corners = [next(), next()];
            push(&|output, i| {
                let along_axes = bend(&sides[row], output, i) + bend(&sides[column], output, i);
                (bend(&corners, output, i) - along_axes) / (2.0 * steps[row][i]) / steps[column][i]
            });
        }
        push(&|output, i| bend(&sides[row], output, i) / steps[row][i] / steps[row][i]);
    }
    for i in (0..x.len()).filter(|&i| !agrees(&centre, &sides[0], steps[0][i], i)) {
        planes
            .iter_mut()
            .for_each(|plane| plane[i..].iter_mut().step_by(x.len()).for_each(|v| *v = f64::NAN));
    }
    planes
}

/// Whether the rise of the logit that the density predicts over `step` is between those seen on the two sides
/// of point `i`, and near one of them. They differ at a jump of the density, or beside an end of the support.
fn agrees([logit, log_slope]: &Values, [above, below]: &[Values; 2], step: f64, i: usize) -> bool {
    let (predicted, seen) = (log_slope[i].exp() * step, [above[0][i] - logit[i], logit[i] - below[0][i]]);
    let slack = AGREEMENT * predicted + LOGIT_NOISE * (1.0 + logit[i].abs());
    let is_outside = seen.iter().all(|&rise| rise < predicted - slack)
        || seen.iter().all(|&rise| rise > predicted + slack);
    // Rounding makes stairs of a cdf, and the edge of a stair has a level on one side and a leap on the other.
    let is_on_stair = predicted < ONE_SIDED * (1.0 + logit[i].abs())
        && seen
            .iter()
            .all(|&rise| rise.is_finite() && (rise - predicted).abs() > ONE_SIDED * predicted + slack);
    logit[i].is_infinite() || !(is_outside || is_on_stair)
}

/// The values at each of some places, all of one length. A call of R costs more than its points do, so there is
/// just one.
fn at_each(cdf: &UserCdf, places: impl Iterator<Item = Place>) -> Vec<Values> {
    let (mut columns, mut len) = (vec![Vec::new(); 1 + cdf.ranges.len()], 1);
    for place in places {
        len = place[0].len();
        columns.iter_mut().zip(place).for_each(|(column, values)| column.extend(values));
    }
    let [logit, log_slope] = cdf.at(&columns[0], &columns[1..].iter().map(Vec::as_slice).collect::<Vec<_>>());
    logit.chunks(len).zip(log_slope.chunks(len)).map(|pair| [pair.0.to_vec(), pair.1.to_vec()]).collect()
}

fn nudged(mut place: Place, variable: usize, steps: &[f64], sign: f64) -> Place {
    place[variable].iter_mut().zip(steps).for_each(|(value, step)| *value += sign * step);
    place
}

/// The distance to the nearer end of a range.
fn room(range: Range, value: f64) -> f64 {
    (value - range.lower).min(range.upper - value)
}

/// A step near `step` that adds to `value` without rounding.
fn exact(value: f64, step: f64) -> f64 {
    (value + step.max(4.0 * f64::EPSILON * value.abs())) - value
}

fn point_steps(support: Range, x: &[f64], [logit, log_slope]: &Values) -> Vec<f64> {
    let step = |i: usize| {
        let width = (1.0 + logit[i].abs()) * (-log_slope[i]).exp();
        exact(x[i], CHANGE * width.min(room(support, x[i])))
    };
    (0..x.len()).map(step).collect()
}

fn first_steps(range: Range, values: &[f64]) -> Vec<f64> {
    values.iter().map(|&value| exact(value, CHANGE * room(range, value).min(value.abs().max(1.0)))).collect()
}

/// The steps for one shape, and the values one step above, given those for trial steps. All are resized alike.
fn shape_steps(
    cdf: &UserCdf,
    place: &Place,
    shape: usize,
    centre: &Values,
    (mut steps, mut above): (Vec<f64>, Values),
) -> (Vec<f64>, Values) {
    for _ in 0..MAX_RESIZES {
        let changes = above[0].iter().zip(&centre[0]).map(|(new, old)| (new - old).abs() / (1.0 + old.abs()));
        let change = changes.filter(|change| change.is_finite()).reduce(f64::max).unwrap_or(CHANGE);
        let resized = |(&value, step): (&f64, &f64)| {
            exact(
                value,
                (CHANGE * room(cdf.ranges[shape], value)).min(step * (CHANGE / change).clamp(1e-3, 1e3)),
            )
        };
        let better: Vec<f64> = place[1 + shape].iter().zip(&steps).map(resized).collect();
        if better.iter().zip(&steps).all(|(new, old)| (0.2..5.0).contains(&(new / old))) {
            break;
        }
        above = at_each(cdf, std::iter::once(nudged(place.clone(), 1 + shape, &better, 1.0))).swap_remove(0);
        steps = better;
    }
    (steps, above)
}
