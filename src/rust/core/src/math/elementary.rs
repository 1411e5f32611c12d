//! Small functions of plain doubles. `log1mexp` and `log1pexp` are [vector
//! functions](super::vector::functions).

use super::vector::{functions, Scalar};
use statrs::function::erf::{erfc, erfc_inv};
use std::f64::consts::SQRT_2;

/// log(1 − eˣ) for x ≤ 0.
pub fn log1mexp(x: f64) -> f64 {
    functions::log1mexp(Scalar(x)).0
}

/// log(eˣ + eʸ).
pub fn ln_add_exp(x: f64, y: f64) -> f64 {
    let (smaller, larger) = if x < y { (x, y) } else { (y, x) };
    if smaller == f64::NEG_INFINITY || larger == f64::INFINITY {
        larger
    } else {
        larger + (smaller - larger).exp().ln_1p()
    }
}

/// log(1 + eˣ).
pub fn log1pexp(x: f64) -> f64 {
    functions::log1pexp(Scalar(x)).0
}

/// The log of the sum of the exponentials of `logs`, of which at least one is finite.
pub fn log_sum_exp(logs: &[f64]) -> f64 {
    let greatest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    greatest + logs.iter().map(|log| (log - greatest).exp()).sum::<f64>().ln()
}

/// The standard normal cdf, to about ten digits. Families use [`Normal`](super::special::Normal), which has
/// all.
pub fn normal_cdf(z: f64) -> f64 {
    0.5 * erfc(-z / SQRT_2)
}

/// Its inverse.
pub fn normal_quantile(level: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * level)
}
