//! Areas for many rows at the cost of few.
//!
//! Under a model with one linear predictor, rows that share their two ages have areas that are a smooth
//! function of that predictor. The function is interpolated over their range, which is halved where that is
//! not accurate.

use super::rows::Rows;
use crate::math::chebyshev::{points, Interpolant, POINTS};
use crate::math::jets::Jets;
use crate::Result;

/// Fewer rows than this are integrated one by one, since interpolation may fail and save nothing.
const LEAST_ROWS: usize = 3 * POINTS;
/// The error that is allowed, as a share of the least area, and of the greatest of each derivative.
const TOLERANCES: [f64; 2] = [1e-11, 1e-9];

/// Areas with their derivatives, and the greatest relative error that a quadrature reported.
pub(super) type Areas = (Jets, f64);

impl Rows {
    /// The areas that `integrate` would give for these rows and the ages from `start` to `to`.
    pub fn interpolated(
        &self,
        [start, to]: [&[f64]; 2],
        integrate: impl Fn(&Self, &[f64], &[f64]) -> Result<Areas>,
    ) -> Result<Areas> {
        let eta = match &self.etas[..] {
            [eta] if self.len() >= LEAST_ROWS && eta.iter().all(|eta| eta.is_finite()) => eta,
            _ => return integrate(self, start, to),
        };
        let ages = |i: usize| (start[i].to_bits(), to[i].to_bits());
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.sort_by_key(|&i| ages(i));
        let mut waiting: Vec<Vec<usize>> =
            rows.chunk_by(|&i, &j| ages(i) == ages(j)).map(Vec::from).collect();
        let (mut found, mut left_over, mut error) = (Vec::new(), Vec::new(), 0.0);
        let pick = |column: &[f64], rows: &[usize]| rows.iter().map(|&i| column[i]).collect::<Vec<f64>>();
        while let Some(rows) = waiting.pop() {
            if rows.len() < LEAST_ROWS {
                left_over.extend(rows);
                continue;
            }
            let x = pick(eta, &rows);
            let ends = [f64::min, f64::max].map(|extreme| x.iter().copied().fold(x[0], extreme));
            let [from, until] = [start, to].map(|ages| [ages[rows[0]]; POINTS]);
            let (areas, doubt) = integrate(&self.with_predictor(points(ends)), &from, &until)?;
            if let Some(areas) = interpolate(areas, ends, &x) {
                error = doubt.max(error);
                found.push((rows, areas));
                continue;
            }
            let (lower, upper): (Vec<usize>, Vec<usize>) =
                rows.iter().partition(|&&i| eta[i] < 0.5 * (ends[0] + ends[1]));
            if lower.is_empty() {
                left_over.extend(upper);
            } else {
                waiting.extend([lower, upper]);
            }
        }
        let rest = self.with_predictor(pick(eta, &left_over));
        let (areas, doubt) = integrate(&rest, &pick(start, &left_over), &pick(to, &left_over))?;
        let mut all = self.constant(vec![0.0; self.len()], areas.order());
        for (rows, mut areas) in found.into_iter().chain([(left_over, areas)]) {
            for (plane, values) in all.planes_mut().zip(areas.planes_mut()) {
                rows.iter().zip(values).for_each(|(&i, value)| plane[i] = *value);
            }
        }
        Ok((all, doubt.max(error)))
    }
}

/// The jets at each x, from those at the points of the interval with these `ends`, if that is accurate.
fn interpolate(mut at_points: Jets, ends: [f64; 2], x: &[f64]) -> Option<Jets> {
    if at_points.values().iter().all(|&area| area == f64::INFINITY) {
        return Some(at_points.like(vec![f64::INFINITY; x.len()]));
    }
    let mut jets = at_points.like(vec![0.0; x.len()]);
    for (number, (values, plane)) in at_points.planes_mut().zip(jets.planes_mut()).enumerate() {
        let interpolant = Interpolant::new(ends, values);
        let extreme = if number == 0 { f64::min } else { f64::max };
        let size = values.iter().map(|value| value.abs()).fold(f64::NAN, extreme);
        (interpolant.error() <= TOLERANCES[number.min(1)] * size).then_some(())?;
        plane.copy_from_slice(&interpolant.values(x));
    }
    Some(jets)
}
