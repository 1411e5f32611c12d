//! Exponentials and logarithms of vectors.
//!
//! Unless they say otherwise, they have a relative error below 2⁻⁵¹ on every instruction set, and
//! treat infinities, NaN and subnormal numbers as the C library does.

use super::Vector;

/// log 2 in two parts; the first has trailing zeros, so its product with an exponent is exact.
pub(super) const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
pub(super) const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// 1.5 × 2⁵². Adding it rounds to a whole number, which lands in the low bits.
pub(super) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// x, or where eˣ is 0 or ∞, a moderate number for which it is the same.
#[inline(always)]
pub(super) fn exponent_in_range<V: Vector>(x: V) -> V {
    V::splat(-746.0).max(V::splat(710.0).min(x))
}

/// eˣ and eˣ − 1, given the first, and a formula for the second that fails near overflow.
#[inline(always)]
pub(super) fn with_overflow<V: Vector>(x: V, exponential: V, less_one: V) -> (V, V) {
    (exponential, V::choose(V::splat(40.0).below(x), exponential, less_one))
}

/// The polynomial with these coefficients, lowest power first. Even and odd powers form two
/// chains, which halves the latency of Horner's rule.
#[inline(always)]
pub fn polynomial<V: Vector, const N: usize>(x: V, coefficients: &[f64; N]) -> V {
    let square = x * x;
    let mut chains = [V::splat(0.0); 2];
    for k in (0..N).rev() {
        let coefficient = V::splat(coefficients[k]);
        chains[k % 2] = if k + 2 >= N { coefficient } else { chains[k % 2].mul_add(square, coefficient) };
    }
    chains[1].mul_add(x, chains[0])
}

/// eˣ.
#[inline(always)]
pub fn exp<V: Vector>(x: V) -> V {
    exp_and_expm1(x).0
}

/// eˣ and eˣ − 1 for the price of one.
#[inline(always)]
pub fn exp_and_expm1<V: Vector>(x: V) -> (V, V) {
    x.exponentials()
}

/// eˣ − 1.
#[inline(always)]
pub fn expm1<V: Vector>(x: V) -> V {
    exp_and_expm1(x).1
}

/// log x.
#[inline(always)]
pub fn log<V: Vector>(x: V) -> V {
    x.logarithm(None)
}

/// log(1 + x).
#[inline(always)]
pub fn log1p<V: Vector>(x: V) -> V {
    let sum = V::splat(1.0) + x;
    sum.logarithm(Some(x - (sum - V::splat(1.0))))
}

/// log(x/y) for positive x and y, exact where they are close. Where the ratio is beyond the range of
/// a normal double, the result is only known to be beyond ±708.
#[inline(always)]
pub fn log_ratio<V: Vector>(x: V, y: V) -> V {
    let (ratio, excess) = (x / y, (x - y) / y);
    let near = excess.abs().below(V::splat(0.25));
    ratio.logarithm(Some(V::choose(near, excess - (ratio - V::splat(1.0)), V::splat(0.0))))
}

/// log(1 − eˣ) for x ≤ 0, switching forms at −log 2 (Mächler 2012).
#[inline(always)]
pub fn log1mexp<V: Vector>(x: V) -> V {
    let (exponential, less_one) = x.exponentials();
    log_complement(exponential, less_one)
}

/// The same, given eˣ and eˣ − 1.
#[inline(always)]
pub fn log_complement<V: Vector>(exponential: V, less_one: V) -> V {
    let (zero, one) = (V::splat(0.0), V::splat(1.0));
    let sum = zero - less_one;
    sum.logarithm(Some(V::choose(sum.below(V::splat(0.5)), zero, (one - sum) - exponential)))
}

/// log(1 + eˣ).
#[inline(always)]
pub fn log1pexp<V: Vector>(x: V) -> V {
    V::splat(0.0).max(x) + log1p(exp(x.abs().negated()))
}

/// 1 − log(1 + x)/x for x ≥ 0, to a relative error of 2⁻⁴⁷.
#[inline(always)]
pub fn log1p_deficit<V: Vector>(x: V) -> V {
    const SERIES: [f64; 7] = [0.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0, 1.0 / 9.0, 1.0 / 11.0, 1.0 / 13.0];
    // Near 0, log(1 + x) = 2 atanh(s) with s = x/(2 + x), and 2s/x = 1 − s.
    let (small, one) = (x.below(V::splat(0.1)), V::splat(1.0));
    let s = V::choose(small, x, log1p(x)) / V::choose(small, x + V::splat(2.0), x);
    V::choose(small, (s - one).mul_add(polynomial(s * s, &SERIES), s), one - s)
}
