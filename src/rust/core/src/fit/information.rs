//! Standard errors from the observed information.

use crate::math::matrix::Symmetric;
use crate::optimise::Space;

/// Standard errors and correlations of all a model's parameters, NaN where they mean nothing.
/// They are kept apart because the variance of a rate of 1e-200 underflows.
#[derive(Clone, Debug)]
pub struct Uncertainty {
    /// The standard error of each parameter.
    pub errors: Vec<f64>,
    /// Their correlations.
    pub correlations: Symmetric,
}

impl Uncertainty {
    /// None for any of `size` parameters.
    pub fn unknown(size: usize) -> Self {
        Self { errors: vec![f64::NAN; size], correlations: Symmetric::from_fn(size, |_, _| f64::NAN) }
    }

    /// From the curvature at a strict optimum, with the parameters that are at an end held there.
    /// Those in `hidden` are allowed for, but get none themselves.
    pub fn at(space: &Space, p: &[f64], hessian: &Symmetric, hidden: &[usize]) -> Self {
        let inner: Vec<usize> =
            space.free().into_iter().filter(|&i| space.bounds(i).end_at(p[i]).is_none()).collect();
        let mut result = Self::unknown(p.len());
        let Some(factor) = hessian.select(&inner).cholesky(|d| d) else { return result };
        let covariance = factor.inverse();
        let shown = || inner.iter().copied().enumerate().filter(|(_, i)| !hidden.contains(i));
        for (k, i) in shown() {
            let deviation = covariance[(k, k)].sqrt();
            result.errors[i] = deviation * if space.dimension(i).is_positive() { p[i] } else { 1.0 };
            for (l, j) in shown() {
                result.correlations[(i, j)] =
                    if k == l { 1.0 } else { covariance[(k, l)] / deviation / covariance[(l, l)].sqrt() };
            }
        }
        result
    }
}
