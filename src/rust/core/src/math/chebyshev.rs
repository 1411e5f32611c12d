//! Interpolation of a smooth function on an interval, through the Chebyshev points.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The degree. It gives 13 digits of a function that changes by a few e-folds over the interval.
const DEGREE: usize = 24;
/// The number of points.
pub const POINTS: usize = DEGREE + 1;

/// cos(iπ/[`DEGREE`]) over a full turn.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|i| (PI * i as f64 / DEGREE as f64).cos()));

/// A polynomial on an interval.
pub struct Interpolant {
    ends: [f64; 2],
    coefficients: [f64; POINTS],
}

/// The points of the interval with these ends.
pub fn points([lower, upper]: [f64; 2]) -> Vec<f64> {
    COSINES[..POINTS].iter().map(|cosine| 0.5 * (lower + upper) + 0.5 * (upper - lower) * cosine).collect()
}

impl Interpolant {
    /// The polynomial that has these `values` at the [`points`] of the interval.
    pub fn new(ends: [f64; 2], values: &[f64]) -> Self {
        let halved = |i: usize| if i % DEGREE == 0 { 0.5 } else { 1.0 };
        let coefficient = |k: usize| {
            let term = |(j, value): (usize, &f64)| halved(j) * value * COSINES[j * k % (2 * DEGREE)];
            2.0 / DEGREE as f64 * halved(k) * values.iter().enumerate().map(term).sum::<f64>()
        };
        Self { ends, coefficients: std::array::from_fn(coefficient) }
    }

    /// About its greatest error: the size of its last two terms.
    pub fn error(&self) -> f64 {
        self.coefficients[DEGREE].abs() + self.coefficients[DEGREE - 1].abs()
    }

    /// Its values at each x, by Clenshaw's recurrence.
    pub fn values(&self, x: &[f64]) -> Vec<f64> {
        /// Points go through the recurrence together, so that it vectorises.
        const LANES: usize = 8;
        let [lower, upper] = self.ends;
        let scale = if upper > lower { 2.0 / (upper - lower) } else { 0.0 };
        let mut values = Vec::with_capacity(x.len() + LANES);
        for x in x.chunks(LANES) {
            let t: [f64; LANES] = std::array::from_fn(|i| (x[i.min(x.len() - 1)] - lower) * scale - 1.0);
            let (mut last, mut before) = ([0.0; LANES], [0.0; LANES]);
            for coefficient in self.coefficients[1..].iter().rev() {
                (last, before) =
                    (std::array::from_fn(|i| 2.0 * t[i] * last[i] + (coefficient - before[i])), last);
            }
            values.extend((0..x.len()).map(|i| t[i] * last[i] + (self.coefficients[0] - before[i])));
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn through(function: fn(f64) -> f64, ends: [f64; 2]) -> Interpolant {
        Interpolant::new(ends, &points(ends).into_iter().map(function).collect::<Vec<_>>())
    }

    #[test]
    fn a_smooth_function_keeps_its_digits_and_a_kink_is_noticed() {
        let (smooth, x) = (through(f64::exp, [-1.0, 2.0]), [-1.0, -0.3, 0.0, 1.7, 2.0]);
        assert!(smooth.error() < 1e-14);
        assert!(smooth.values(&x).iter().zip(x).all(|(value, x)| (value - x.exp()).abs() < 1e-14));
        assert!(through(f64::abs, [-1.0, 2.0]).error() > 1e-4);
        assert!((through(f64::exp, [1.0, 1.0]).values(&[1.0])[0] - 1.0_f64.exp()).abs() < 1e-14);
    }
}
