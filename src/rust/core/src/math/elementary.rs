//! Two of the [vector functions](super::vector::functions), for one double.

use super::vector::{functions, Scalar};

/// log(1 − eˣ) for x ≤ 0.
pub fn log1mexp(x: f64) -> f64 {
    functions::log1mexp(Scalar(x)).0
}

/// log(1 + eˣ).
pub fn log1pexp(x: f64) -> f64 {
    functions::log1pexp(Scalar(x)).0
}
