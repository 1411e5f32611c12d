//! The exponential and the logarithm for any instruction set: by series, with no table.
//!
//! Infinities, NaN and the ends of the doubles' range would take a third of the work. A vector skips
//! them when one test shows that it has none. An ordinary lane gets the same result either way.

use super::functions::{exponent_in_range, with_overflow, LN_2_HIGH, LN_2_LOW, ROUNDER};
use super::{rarely, Vector};
use crate::math::coefficients::{ATANH, COTH};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Horner's rule in one chain, which takes the fewest registers.
#[inline(always)]
fn horner<V: Vector, const N: usize>(x: V, coefficients: &[f64; N]) -> V {
    let mut sum = V::splat(coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        sum = sum.mul_add(x, V::splat(coefficients[k]));
    }
    sum
}

/// With x = k log 2 + r: a number whose low bits are k + 1023, and eʳ − 1.
#[inline(always)]
fn reduced<V: Vector>(x: V) -> (V, V) {
    let shifted = x.mul_add(V::splat(LOG2_E), V::splat(ROUNDER + 1023.0));
    let k = shifted - V::splat(ROUNDER + 1023.0);
    let r = k.mul_add(V::splat(-LN_2_LOW), k.mul_add(V::splat(-LN_2_HIGH), x));
    // eʳ − 1 = 2r/(r coth(r/2) − r) = 2r/(2 − c).
    let c = (r * r).mul_add(horner(r * r, &COTH), r);
    (shifted, r.mul_add(c / (V::splat(2.0) - c), r))
}

/// See [`Vector::exponentials`].
#[inline(always)]
pub fn exponentials<V: Vector>(x: V) -> (V, V) {
    let shifted = x.mul_add(V::splat(LOG2_E), V::splat(ROUNDER + 1023.0));
    if !shifted.sub_bits(V::splat(ROUNDER + 511.0)).has_bits(!1023) {
        let (shifted, fraction) = reduced(x);
        let scale = shifted.shift_left(52);
        return (fraction.mul_add(scale, scale), fraction.mul_add(scale, scale - V::splat(1.0)));
    }
    rarely();
    let (shifted, fraction) = reduced(exponent_in_range(x));
    // 2ᵏ in two factors, so that results near overflow and subnormal ones are rounded once.
    let twice_biased = shifted.add_bits(V::bits(1023));
    let half = twice_biased.shift_right(1);
    let (first, second) = (half.shift_left(52), twice_biased.sub_bits(half).shift_left(52));
    let scale = first * second;
    with_overflow(x, fraction.mul_add(first, first) * second, fraction.mul_add(scale, scale - V::splat(1.0)))
}

/// The log of (x + lost)/2^`offset`, for a normal x below 2¹⁰²².
#[inline(always)]
fn moderate_logarithm<V: Vector>(x: V, lost: Option<V>, offset: V) -> V {
    // x = m × 2ᵏ with m between √½ and √2.
    let biased = x.add_bits(V::bits(1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits())).shift_right(52);
    let inverse = V::bits(2046 << 52).sub_bits(biased.shift_left(52));
    let k = biased.or_bits(V::splat(ROUNDER)) - (offset + V::splat(ROUNDER + 1023.0));
    let mut f = x.mul_add(inverse, V::splat(-1.0));
    if let Some(lost) = lost {
        f = lost.mul_add(inverse, f);
    }
    // log(1 + f) = 2 atanh(s), and 2s = f − sf.
    let s = f / (V::splat(2.0) + f);
    let rest = (s * s).mul_add(horner(s * s, &ATANH), f.negated());
    k.mul_add(V::splat(LN_2), s.mul_add(rest, f))
}

/// See [`Vector::logarithm`].
#[inline(always)]
pub fn logarithm<V: Vector>(x: V, lost: Option<V>) -> V {
    const TWO_TO_54: f64 = 18_014_398_509_481_984.0;
    let zero = V::splat(0.0);
    if !x.sub_bits(V::bits(511 << 52)).has_bits(3 << 62) {
        return moderate_logarithm(x, lost, zero);
    }
    rarely();
    let (tiny, huge) = (x.below(V::splat(f64::MIN_POSITIVE)), V::splat(1e300).below(x));
    let factor = V::choose(tiny, V::splat(TWO_TO_54), V::choose(huge, V::splat(0.125), V::splat(1.0)));
    let offset = V::choose(tiny, V::splat(54.0), V::choose(huge, V::splat(-3.0), zero));
    let result = moderate_logarithm(x * factor, lost, offset);
    let at_most_zero = V::choose(x.equals(zero), V::splat(f64::NEG_INFINITY), V::splat(f64::NAN));
    V::choose(zero.below(x), V::choose(x.below(V::splat(f64::INFINITY)), result, x), at_most_zero)
}
