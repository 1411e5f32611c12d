//! The near tail where a small shape brings it close to 1.
//!
//! The power series (DLMF 8.17.7) gives I = xᵃ/(a B(a, b)) × (1 + a Σ (1 − b)ₙ xⁿ/(n! (a + n))). The
//! log of each factor is of the order of a, so the far tail keeps its digits however small a is.

use super::law::{Points, Shapes};
use crate::math::special::dual::Dual;
use crate::math::vector::{out_of_line, Vector};

/// log 0.9. Below it, subtracting the near tail from 1 loses less than a digit.
const LEAST_LOG_TAIL: f64 = -0.105;
/// Here x is at most 1/2 and bx at most 2.5, so about 55 terms are the most needed.
const MOST_TERMS: u32 = 80;
/// The far tail is at least a/40, so this is below its last digit.
const TOLERANCE: f64 = 2e-18;

/// The log of the near tail, replaced in the lanes that need it.
#[inline(always)]
pub fn corrected<V: Vector, const N: usize>(
    shapes: &Shapes<V, N>,
    points: &Points<V, N>,
    log_tail: Dual<V, N>,
) -> Dual<V, N> {
    let needed = log_tail.value.is_above(LEAST_LOG_TAIL) & points.a.value.is_below(1.0);
    if !V::any(needed) {
        return log_tail;
    }
    Dual::choose(needed, out_of_line!(V, log_near_tail(shapes, points, needed)), log_tail)
}

#[inline(always)]
fn log_near_tail<V: Vector, const N: usize>(
    shapes: &Shapes<V, N>,
    points: &Points<V, N>,
    needed: V::Mask,
) -> Dual<V, N> {
    let Points { a, bx, x, log_x, .. } = *points;
    let (mut power, mut sum) = (Dual::splat(1.0), Dual::splat(0.0));
    // Bounds the power, and is not 0 at b = n, where the series ends but its derivatives go on.
    let (mut size, mut active) = (V::splat(1.0), needed);
    for n in (1..MOST_TERMS).map(f64::from) {
        let factor = bx * (-1.0 / n) + x;
        power = power * factor;
        sum = Dual::choose(active, power.mul_add((a + n).recip(), sum), sum);
        size = size * factor.value.abs().max(x * (1.0 / n));
        active = active & size.is_above(TOLERANCE * n);
        if !V::any(active) {
            break;
        }
    }
    a * log_x + shapes.log_lead + (a * sum).log1p()
}
