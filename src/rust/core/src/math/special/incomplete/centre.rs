//! The near tail close to the mode, when both shapes are large.
//!
//! The mass below the mode has an asymptotic series in the shapes. The mass between the mode and the
//! point is the density times H(w)/√v, where v = ab/(a + b), w = −score/√v, and H solves
//! (1 + κw − μw²) H′ = 1 + wH with κ = (1/a − 1/b)√v and μ = 1/(a + b). The Taylor series of H
//! needs the same number of terms however large the shapes are.

use super::law::{Points, Shapes};
use crate::math::coefficients::MODE_EXCESS;
use crate::math::special::dual::Dual;
use crate::math::vector::{out_of_line, Vector};

/// From here on, the series for the mass below the mode reaches the last bit.
const LEAST_SHAPE: f64 = 100.0;
/// 2.5 standard deviations. Further out the tail is a small difference, and the fraction is quick.
const LARGEST_DEVIANCE: f64 = 3.125;
/// Enough at those two limits.
const TERMS: u32 = 80;

/// Which points are in the region.
#[inline(always)]
pub fn covers<V: Vector, const N: usize>(points: &Points<V, N>) -> V::Mask {
    !points.a.value.min(points.b.value).is_below(LEAST_SHAPE)
        & points.deviance.value.is_below(LARGEST_DEVIANCE)
}

/// The rate, which has a meaning in the covered lanes only.
#[inline(always)]
pub fn rate<V: Vector, const N: usize>(shapes: &Shapes<V, N>, points: &Points<V, N>) -> Dual<V, N> {
    out_of_line!(V, {
        let Points { a, b, score, deviance, .. } = *points;
        let root = (a * (b / (a + b))).sqrt();
        let (kappa, mu, w) = (root / a - root / b, (a + b).recip(), -score / root);
        let (skew, square) = (kappa * w, w * w);
        let (mut old_term, mut term, mut sum) = (Dual::splat(0.0), w, w);
        for k in (1..TERMS).map(f64::from) {
            let next = 1.0 / (k + 1.0);
            let spread = square * (mu * ((k - 1.0) * next) + next);
            (old_term, term) = (term, spread.mul_add(old_term, skew * (-k * next) * term));
            sum = sum + term;
        }
        let mut excess = Dual::splat(0.0);
        for row in MODE_EXCESS.iter().rev() {
            excess = excess.mul_add(mu, (kappa * kappa).polynomial(row));
        }
        // The peak is √v/√(2π) but for a factor near 1, so this ratio is moderate.
        let height = (shapes.log_peak - root.log()).exp();
        let density = height * (-deviance).exp();
        root * (density / (density.mul_add(sum, height * kappa * excess) + 0.5))
    })
}
