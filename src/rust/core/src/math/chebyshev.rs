//! Interpolation and integration of a smooth function on an interval, through the Chebyshev points.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The degree. It gives 13 digits of a function that changes by a few e-folds over the interval.
const DEGREE: usize = 24;
/// The number of points.
pub const POINTS: usize = DEGREE + 1;

/// cos(iπ/[`DEGREE`]) over a full turn.
static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|i| (PI * i as f64 / DEGREE as f64).cos()));

/// Room for the points, or for the terms of an integral, in whole vectors.
pub const PADDED: usize = 32;

/// The points of (−1, 1), falling.
#[inline(always)]
pub fn nodes() -> &'static [f64] {
    &COSINES[..POINTS]
}

/// The series of each polynomial that is 1 at one point and 0 at the others.
static CARDINAL: LazyLock<[Series; POINTS]> = LazyLock::new(|| {
    let halved = |i: usize| if i % DEGREE == 0 { 0.5 } else { 1.0 };
    let term = |j: usize, k: usize| {
        let share = if k > DEGREE { 0.0 } else { halved(k) * halved(j) };
        2.0 / DEGREE as f64 * share * COSINES[j * k % (2 * DEGREE)]
    };
    std::array::from_fn(|j| Series(std::array::from_fn(|k| term(j, k))))
});

/// The Clenshaw–Curtis weights of the points, and their shares in each of the last three terms.
pub static RULES: LazyLock<[Values; 4]> = LazyLock::new(|| {
    let rule = |of: &dyn Fn(&Series) -> f64| std::array::from_fn(|j| CARDINAL.get(j).map_or(0.0, of));
    let [first, second, third] = [2, 1, 0].map(|back| rule(&|series| series.0[DEGREE - back]));
    [rule(&|series| series.integral().0.iter().sum()), first, second, third]
});

/// A function at the [`nodes`], and then zeros up to a whole number of vectors.
pub type Values = [f64; PADDED];

// The functions that are inlined run inside kernels. They have plain loops, since a closure would not take on
// the instruction set.

/// The sum of the products.
#[inline(always)]
pub fn dot(a: &Values, b: &Values) -> f64 {
    let mut s = [0.0; LANES];
    for start in (0..PADDED).step_by(LANES) {
        for i in 0..LANES {
            s[i] += a[start + i] * b[start + i];
        }
    }
    ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

/// The integral over (−1, 1) of the polynomial with these values.
#[inline(always)]
pub fn integral(values: &Values) -> f64 {
    dot(values, &RULES[0])
}

/// About the greatest error of its integral up to any point.
#[inline(always)]
pub fn integral_error(values: &Values) -> f64 {
    let [_, first, second, third] = &*RULES;
    (dot(values, first).abs() + dot(values, second).abs() + dot(values, third).abs()) / DEGREE as f64
}

/// Minus the Chebyshev polynomials at −1.
const ALTERNATING: Values = {
    let (mut signs, mut k) = ([1.0; PADDED], 0);
    while k < PADDED {
        signs[k] = -1.0;
        k += 2;
    }
    signs
};

/// The coefficients of the Chebyshev polynomials in a function on (−1, 1).
#[derive(Clone, Copy)]
pub struct Series([f64; PADDED]);

impl Series {
    /// The polynomial that has these `values` at the [`nodes`].
    #[inline(always)]
    pub fn through(values: &[f64]) -> Self {
        let mut terms = [0.0; PADDED];
        for (value, cardinal) in values.iter().zip(&*CARDINAL) {
            for (term, share) in terms.iter_mut().zip(&cardinal.0) {
                *term += value * share;
            }
        }
        Self(terms)
    }

    /// Its integral from −1.
    #[inline(always)]
    pub fn integral(&self) -> Self {
        let (c, mut terms) = (&self.0, [0.0; PADDED]);
        for k in 1..=POINTS {
            terms[k] = (c[k - 1] - c[k + 1]) * (0.5 / k as f64);
        }
        terms[1] += 0.5 * c[0];
        terms[0] = dot(&terms, &ALTERNATING);
        Self(terms)
    }

    /// Its derivative.
    pub fn derivative(&self) -> Self {
        let mut terms = [0.0; PADDED];
        for k in (1..=POINTS).rev() {
            terms[k - 1] = terms[k + 1] + 2.0 * k as f64 * self.0[k];
        }
        terms[0] *= 0.5;
        Self(terms)
    }

    /// Its values at the points of a [`Basis`].
    #[inline(always)]
    pub fn at(&self, basis: &Basis) -> [f64; LANES] {
        // Two sums, so that neither waits for the other.
        let (mut even, mut odd) = ([0.0; LANES], [0.0; LANES]);
        for k in (0..=POINTS).step_by(2) {
            for i in 0..LANES {
                even[i] += self.0[k] * basis.0[k][i];
                odd[i] += self.0[k + 1] * basis.0[k + 1][i];
            }
        }
        for i in 0..LANES {
            even[i] += odd[i];
        }
        even
    }
}

/// Points go through a recurrence together, so that it vectorises.
pub const LANES: usize = 8;

/// The Chebyshev polynomials at some points, for several series to share.
pub struct Basis([[f64; LANES]; POINTS + 1]);

impl Basis {
    /// Those at these points of (−1, 1).
    #[inline(always)]
    pub fn new(u: [f64; LANES]) -> Self {
        let mut rows = [[1.0; LANES]; POINTS + 1];
        rows[1] = u;
        for k in 2..=POINTS {
            for (i, u) in u.iter().enumerate() {
                rows[k][i] = 2.0 * u * rows[k - 1][i] - rows[k - 2][i];
            }
        }
        Self(rows)
    }
}

/// A polynomial on an interval.
pub struct Interpolant {
    ends: [f64; 2],
    coefficients: [f64; POINTS],
}

/// The points of the interval with these ends.
pub fn points([lower, upper]: [f64; 2]) -> Vec<f64> {
    nodes().iter().map(|cosine| 0.5 * (lower + upper) + 0.5 * (upper - lower) * cosine).collect()
}

impl Interpolant {
    /// The polynomial that has these `values` at the [`points`] of the interval.
    pub fn new(ends: [f64; 2], values: &[f64]) -> Self {
        let series = Series::through(values);
        Self { ends, coefficients: std::array::from_fn(|k| series.0[k]) }
    }

    /// About its greatest error: the size of its last two terms.
    pub fn error(&self) -> f64 {
        self.coefficients[DEGREE].abs() + self.coefficients[DEGREE - 1].abs()
    }

    /// Its values at each x, by Clenshaw's recurrence.
    pub fn values(&self, x: &[f64]) -> Vec<f64> {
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
    fn a_series_has_the_integral_and_the_derivative_of_its_function() {
        let values: Values = std::array::from_fn(|i| nodes().get(i).map_or(0.0, |u| (2.0 * u).exp()));
        let (series, u) = (Series::through(&values), [-1.0, -0.9, -0.5, 0.0, 0.1, 0.4, 0.99, 1.0]);
        let [areas, slopes] =
            [series.integral(), series.derivative()].map(|series| series.at(&Basis::new(u)));
        for (i, height) in u.map(|u| (2.0 * u).exp()).into_iter().enumerate() {
            assert!((areas[i] - 0.5 * (height - (-2.0_f64).exp())).abs() < 1e-14);
            assert!((slopes[i] - 2.0 * height).abs() < 1e-11);
        }
        assert!((integral(&values) - 2.0_f64.sinh()).abs() < 1e-14 && integral_error(&values) < 1e-14);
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
