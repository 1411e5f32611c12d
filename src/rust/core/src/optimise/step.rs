//! The step that minimises a quadratic model within a radius and a box (Moré and Sorensen 1983).

use super::tuning::{LEAST_CURVATURE, LEVEL_SLOPE, PIVOT_NOISE, RADIUS_TOLERANCE, SUBPROBLEM_ITERATIONS};
use crate::math::matrix::{dot, norm, Cholesky, Short, Symmetric};

/// g·s + s·Hs/2, for steps s that keep within `room` in each coordinate.
#[derive(Clone, Default)]
pub(super) struct Quadratic {
    pub gradient: Short<f64>,
    pub hessian: Symmetric,
    pub room: Short<[f64; 2]>,
    /// The coordinates whose bounds are inactive: the gradient does not press them against one.
    inactive: Short<usize>,
    /// The minimum over those coordinates, if the model clearly curves upward in all of them.
    pub newton: Option<Short<f64>>,
}

impl Quadratic {
    pub fn new(gradient: Short<f64>, hessian: Symmetric, room: Short<[f64; 2]>) -> Self {
        let inactive = (0..gradient.len()).filter(|&k| !is_blocked(room[k], -gradient[k])).collect();
        let mut model = Self { gradient, hessian, room, inactive, newton: None };
        model.newton = model.newton_step(&model.inactive);
        if model.newton.is_none() {
            model.rest_on_level_bounds();
        }
        model
    }

    /// The minimum over some coordinates, if the model clearly curves upward in all of them.
    fn newton_step(&self, coordinates: &[usize]) -> Option<Short<f64>> {
        let (downhill, hessian) = self.restricted(coordinates);
        hessian.cholesky(|d| d * (1.0 - PIVOT_NOISE) - LEAST_CURVATURE)?;
        Some(self.expanded(coordinates, &hessian.cholesky(|d| d)?.solve(downhill)))
    }

    /// Where a level ridge meets a bound, the slope is rounding error of either sign. So that this does not
    /// decide whether the point is an optimum, the bound counts as active unless the model curves downward.
    fn rest_on_level_bounds(&mut self) {
        let is_resting = |k: usize| self.room[k].contains(&0.0) && self.gradient[k].abs() < LEVEL_SLOPE;
        if !self.inactive.iter().any(|&k| is_resting(k))
            || self.hessian.select(&self.inactive).cholesky(|d| d + LEVEL_SLOPE).is_none()
        {
            return;
        }
        let others: Short<usize> = self.inactive.iter().copied().filter(|&k| !is_resting(k)).collect();
        if let Some(step) = self.newton_step(&others) {
            (self.inactive, self.newton) = (others, Some(step));
        }
    }

    /// How much a step lowers the model.
    pub fn gain(&self, step: &[f64]) -> f64 {
        -dot(step, &self.gradient) - 0.5 * dot(step, &self.hessian.times(step))
    }

    /// The best step no longer than about `radius`, and whether the radius is what limits it.
    pub fn step(&self, radius: f64) -> (Short<f64>, bool) {
        let mut inactive = self.inactive.clone();
        let mut newton = self.newton.clone().filter(|step| norm(step) <= radius);
        loop {
            let (mut step, on_radius) = newton.take().map(|step| (step, false)).unwrap_or_else(|| {
                let (downhill, hessian) = self.restricted(&inactive);
                let (step, on_radius) = within_radius(&downhill, &hessian, radius);
                (self.expanded(&inactive, &step), on_radius)
            });
            let before = inactive.len();
            inactive.retain(|&mut k| step[k] == 0.0 || !is_blocked(self.room[k], step[k]));
            if inactive.len() < before {
                continue;
            }
            let bound = |k: usize| self.room[k][usize::from(step[k] > 0.0)];
            let shares =
                (0..step.len()).filter(|&k| step[k] != 0.0).map(|k| (bound(k) / step[k], k, bound(k)));
            let Some((share, k, bound)) = shares.filter(|hit| hit.0 < 1.0).min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                return (step, on_radius);
            };
            step.iter_mut().for_each(|delta| *delta *= share);
            step[k] = bound;
            return (step, false);
        }
    }

    /// A unit vector along which the model curves least, or most downward.
    pub fn flattest_direction(&self) -> Short<f64> {
        let hessian = self.restricted(&self.inactive).1;
        let factor = (0..200).find_map(|k| hessian.cholesky(|d| d + LEAST_CURVATURE * 2.0_f64.powi(k)));
        self.expanded(&self.inactive, &factor.map(|factor| factor.flattest_direction()).unwrap_or_default())
    }

    /// Minus the gradient, and the Hessian, in some coordinates.
    fn restricted(&self, coordinates: &[usize]) -> (Short<f64>, Symmetric) {
        (coordinates.iter().map(|&k| -self.gradient[k]).collect(), self.hessian.select(coordinates))
    }

    fn expanded(&self, coordinates: &[usize], values: &[f64]) -> Short<f64> {
        let mut all = Short::from_elem(0.0, self.gradient.len());
        coordinates.iter().zip(values).for_each(|(&k, &value)| all[k] = value);
        all
    }
}

fn is_blocked(room: [f64; 2], direction: f64) -> bool {
    (room[0] >= 0.0 && direction <= 0.0) || (room[1] <= 0.0 && direction >= 0.0)
}

/// Solves (H + μI)s = downhill for the least μ ≥ 0 that keeps s within the radius, by Newton's method
/// on μ, safeguarded by the bracket from `below` to `above`.
fn within_radius(downhill: &[f64], hessian: &Symmetric, radius: f64) -> (Short<f64>, bool) {
    let size = hessian.size();
    let row_sums = (0..size).map(|i| (0..size).map(|j| hessian[(i, j)].abs()).sum::<f64>());
    let mut above = norm(downhill) / radius + row_sums.fold(LEAST_CURVATURE, f64::max);
    let mut below = (0..size).map(|i| -hessian[(i, i)]).fold(0.0, f64::max);
    let mut shift = if below > 0.0 { 2.0 * below } else { 0.0 };
    let mut short: Option<(Short<f64>, Cholesky)> = None;
    for _ in 0..SUBPROBLEM_ITERATIONS {
        let mut next = f64::NAN;
        if let Some(factor) = hessian.cholesky(|d| d + shift) {
            let step = factor.solve(Short::from_slice(downhill));
            let length = norm(&step);
            if (length - radius).abs() <= RADIUS_TOLERANCE * radius || (shift == 0.0 && length < radius) {
                return (step, shift > 0.0);
            }
            let mut image = step.clone();
            factor.forward(&mut image);
            next = shift + (length / norm(&image)).powi(2) * (length - radius) / radius;
            if length < radius {
                (above, short) = (shift, Some((step, factor)));
            } else {
                below = shift;
            }
        } else {
            below = shift;
        }
        if short.is_some() && (above <= 1.05 * below || above <= 1e-3 * LEAST_CURVATURE) {
            break;
        }
        shift = if next > below && next < above { next } else { (below * above).sqrt().max(1e-4 * above) };
    }
    // The hard case: the gradient has next to no part in the flattest direction, so the step goes along
    // that direction until it meets the radius.
    let Some((mut step, factor)) = short else { return (downhill.iter().map(|x| x / above).collect(), true) };
    let direction = factor.flattest_direction();
    let along = dot(&step, &direction);
    let reach = (along * along + radius * radius - dot(&step, &step)).sqrt().copysign(along) - along;
    let curvature = dot(&direction, &hessian.times(&direction));
    if curvature < -LEAST_CURVATURE {
        step.iter_mut().zip(direction).for_each(|(delta, direction)| *delta += reach * direction);
    }
    (step, curvature < -LEAST_CURVATURE)
}

#[cfg(test)]
mod tests {
    use super::*;

    const OPEN: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    fn diagonal(gradient: [f64; 2], curvatures: [f64; 2], room: [[f64; 2]; 2]) -> Quadratic {
        let hessian = Symmetric::from_fn(2, |i, j| if i == j { curvatures[i] } else { 0.0 });
        Quadratic::new(gradient[..].into(), hessian, room[..].into())
    }

    #[test]
    fn a_newton_step_within_the_radius_is_taken_whole() {
        let model = diagonal([4.0, -1.0], [16.0, 4.0], [OPEN; 2]);
        assert_eq!(model.step(1.0), ([-0.25, 0.25][..].into(), false));
        assert_eq!(model.gain(&[-0.25, 0.25]), 0.625);
    }

    #[test]
    fn a_step_on_the_radius_gains_as_much_as_any_of_its_length() {
        // Convex, indefinite, and the hard case.
        for (gradient, curvatures) in
            [([9.0, 4.0], [1.0, 3.0]), ([1.0, 1.0], [2.0, -1.0]), ([1.0, 0.0], [2.0, -1.0])]
        {
            let model = diagonal(gradient, curvatures, [OPEN; 2]);
            let (step, on_radius) = model.step(1.0);
            let length = norm(&step);
            let around = (0..6284).map(|k| f64::from(k) * 1e-3).map(|angle| [angle.cos(), angle.sin()]);
            let best = around.map(|unit| model.gain(&unit.map(|x| x * length))).fold(0.0, f64::max);
            assert!(on_radius && (length - 1.0).abs() <= RADIUS_TOLERANCE, "{step:?}");
            assert!(model.gain(&step) > 0.999 * best, "{step:?}");
        }
    }

    #[test]
    fn the_end_of_a_level_ridge_is_a_minimum_whatever_the_rounding_error_but_a_saddle_is_not() {
        let room = [[0.0, 1.0], OPEN];
        for slope in [-1e-12, 0.0, 1e-12] {
            assert_eq!(diagonal([slope, 1.0], [0.0, 4.0], room).newton.unwrap()[..], [0.0, -0.25]);
        }
        assert!(diagonal([-1e-12, 1.0], [-1.0, 4.0], room).newton.is_none());
    }

    #[test]
    fn a_step_stops_on_a_bound_and_does_not_press_through_one() {
        assert_eq!(diagonal([1.0, 1.0], [4.0, 4.0], [[-0.125, 1.0], OPEN]).step(1.0).0[..], [-0.125, -0.125]);
        assert_eq!(diagonal([1.0, 1.0], [4.0, 4.0], [[0.0, 1.0], OPEN]).step(1.0).0[..], [0.0, -0.25]);
    }
}
