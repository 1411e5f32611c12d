//! The integral of a positive function from −∞ up to each of many points, in logs and with derivatives.
//!
//! All the points share one list of panels, on each of which the function is a polynomial. Each integral is
//! accurate relative to itself, however small it is beside the others. Its derivatives by parameters are the
//! integrals of the differentiated function, on the same panels.

mod panels;
mod sums;
#[cfg(test)]
mod tests;

use super::special::jet_planes;
use panels::Panels;

/// The error that marks a point at which the function is negative. No integral beyond it is a number.
pub const NEGATIVE: f64 = -1.0;

/// A function of t, known by its logarithm. That may be −∞, or NaN where it is unknown, but not ∞.
pub trait LogIntegrand {
    /// Writes the log at each t, and a bound on its error. The t are the Chebyshev points of one panel after
    /// another.
    fn values(&self, t: &[f64], logs: &mut [f64], errors: &mut [f64]);

    /// Writes the log and its derivatives by the parameters, as [`jet_planes`] planes of `t.len()` numbers.
    fn jets(&self, t: &[f64], planes: &mut [f64]);

    /// Places where it may have a peak that a search from elsewhere would miss.
    fn peaks(&self) -> Vec<f64>;
}

/// How hard to try.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The share of an integral that one panel's error may be.
    pub tolerance: f64,
    /// How many panels may be evaluated, beyond a few for each point.
    pub panels: usize,
}

/// Writes the log of the integral up to each of `points`, and its relative error. A point may be infinite,
/// and one that is NaN gives NaN. With a number of `parameters`, `logs` has the planes of a jet in t and then
/// in them.
pub fn integrate(
    integrand: &dyn LogIntegrand,
    points: &[f64],
    parameters: Option<usize>,
    effort: Effort,
    logs: &mut [f64],
    errors: &mut [f64],
) {
    let mut order: Vec<usize> = (0..points.len()).filter(|&i| points[i] > f64::NEG_INFINITY).collect();
    logs.fill(0.0);
    for (i, &point) in points.iter().enumerate() {
        (logs[i], errors[i]) = (point, if point.is_nan() { point } else { 0.0 });
    }
    if order.is_empty() {
        return;
    }
    order.sort_unstable_by(|&i, &j| points[i].total_cmp(&points[j]));
    let mut stops: Vec<f64> = order.iter().map(|&i| points[i]).collect();
    stops.dedup();
    let found = sums::at_stops(integrand, &Panels::new(integrand, &stops, effort), &stops, parameters);
    let planes = parameters.map_or(1, |count| jet_planes(1 + count));
    let mut stop = 0;
    for i in order {
        stop += usize::from(stops[stop] != points[i]);
        let (jet, error) = found[stop * (planes + 1)..][..=planes].split_at(planes);
        jet.iter().enumerate().for_each(|(plane, &value)| logs[plane * points.len() + i] = value);
        errors[i] = error[0];
    }
}
