//! Logarithms of gamma functions, arranged around Stirling's formula so that nothing cancels.

use super::dual::Dual;
use crate::math::coefficients::STIRLING;
use crate::math::vector::{out_of_line, Scalar, Vector};

/// log √(2π).
const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;

/// Taylor coefficients, in r², of 2 (atanh r − r)/r³, which reach 2⁻⁵⁶ for |r| ≤ [`ATANH_RANGE`].
const ATANH_SERIES: [f64; 10] =
    [2. / 3., 2. / 5., 2. / 7., 2. / 9., 2. / 11., 2. / 13., 2. / 15., 2. / 17., 2. / 19., 2. / 21.];
const ATANH_RANGE: f64 = 0.172;

/// log Γ(a) − ((a − ½) log a − a + log √(2π)), and its first and second derivatives, for a > 0.
pub fn stirling_error(a: f64) -> [f64; 3] {
    if a == f64::INFINITY {
        return [0.0; 3];
    }
    let variable = Dual::<_, 1>::variable(Scalar(a), 0);
    let result = if a < 1.0 { error(variable) } else { error_from_one(variable) };
    [result.value.0, result.first[0].0 / a, result.second[0][0].0 / a / a]
}

/// log B(a, b), for a, b > 0.
pub fn ln_beta(a: f64, b: f64) -> f64 {
    let (a, b) = (Dual::<Scalar, 0>::splat(a), Dual::splat(b));
    (a * log_share(a, b) + b * log_share(b, a) - log_beta_peak(a, b)).value.0
}

/// The error of Stirling's formula, for a ≥ 1.
#[inline(always)]
fn error_from_one<V: Vector, const N: usize>(a: Dual<V, N>) -> Dual<V, N> {
    (Dual::splat(1.0) / (a + 1.0)).polynomial(&STIRLING)
}

/// The same for any a > 0, through Γ(a + 1) = a Γ(a).
#[inline(always)]
fn error<V: Vector, const N: usize>(a: Dual<V, N>) -> Dual<V, N> {
    out_of_line!(V, {
        let small = a.value.is_below(1.0);
        let fitted = error_from_one(Dual::choose(small, a + 1.0, a));
        if !V::any(small) {
            return fitted;
        }
        Dual::choose(small, fitted + ((a + 0.5) * (a.log1p() - a.log()) - 1.0), fitted)
    })
}

/// log(aᵃ e⁻ᵃ/Γ(a)): the highest log density of the log of a gamma variable.
#[inline(always)]
pub fn log_gamma_peak<V: Vector, const N: usize>(a: Dual<V, N>) -> Dual<V, N> {
    a.log() * 0.5 - LOG_ROOT_TAU - error(a)
}

/// The highest log density of the logit of a beta variable.
#[inline(always)]
pub fn log_beta_peak<V: Vector, const N: usize>(a: Dual<V, N>, b: Dual<V, N>) -> Dual<V, N> {
    // The larger shape all but cancels against the sum, so those two go first.
    let (small, large) = ordered(a, b);
    log_gamma_peak(small) + (log_share(large, small) * 0.5 + (error(a + b) - error(large)))
}

/// The smaller and the larger.
#[inline(always)]
pub fn ordered<V: Vector, const N: usize>(a: Dual<V, N>, b: Dual<V, N>) -> (Dual<V, N>, Dual<V, N>) {
    let swapped = b.value.below(a.value);
    (Dual::choose(swapped, b, a), Dual::choose(swapped, a, b))
}

/// log(a/(a + b)).
#[inline(always)]
pub fn log_share<V: Vector, const N: usize>(a: Dual<V, N>, b: Dual<V, N>) -> Dual<V, N> {
    let ratio = b / a;
    let (usual, huge) = (-ratio.log1p(), !ratio.value.is_below(1e300));
    if V::any(huge) {
        Dual::choose(huge, a.log() - b.log(), usual)
    } else {
        usual
    }
}

/// shift − shape × `log_ratio`, where `log_ratio` = log(1 + shift/shape). The two cancel for a small
/// shift, where a series takes over.
#[inline(always)]
pub fn deviance<V: Vector, const N: usize>(
    shape: Dual<V, N>,
    shift: Dual<V, N>,
    log_ratio: Dual<V, N>,
) -> Dual<V, N> {
    let half = shift * 0.5;
    let r = half / (shape + half);
    let square = r * r;
    let series = r * (shift - shape * square * square.polynomial(&ATANH_SERIES));
    Dual::choose(r.value.abs().is_below(ATANH_RANGE), series, shift - shape * log_ratio)
}

/// log Γ(base + step) − log Γ(base), for base ≥ 1 ≥ step, with an error in proportion to `step`.
#[inline(always)]
pub fn log_gamma_rise<V: Vector, const N: usize>(base: Dual<V, N>, step: Dual<V, N>) -> Dual<V, N> {
    out_of_line!(V, {
        let (from, to) = ((base + 1.0).recip(), (base + step + 1.0).recip());
        // Horner's rule twice over gives the slope of the polynomial's chord.
        let (mut value, mut chord) = (Dual::splat(0.0), Dual::splat(0.0));
        for &coefficient in STIRLING[1..].iter().rev() {
            value = value * from + coefficient;
            chord = chord.mul_add(to, value);
        }
        let (log_ratio, slope) = ((step / base).log1p(), base.log() - chord * from * to);
        step * slope + (step - 0.5) * log_ratio - deviance(base, step, log_ratio)
    })
}

/// log Γ(1 + a), for a ≤ 1, with an error in proportion to a.
#[inline(always)]
pub fn log_factorial<V: Vector, const N: usize>(a: Dual<V, N>) -> Dual<V, N> {
    log_gamma_rise(Dual::splat(1.0), a)
}
