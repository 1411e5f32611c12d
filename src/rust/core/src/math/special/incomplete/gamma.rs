//! The regularised incomplete gamma function, as a limit of the beta function.

use super::inverse::{log_gamma_ratio, Asymptote, LEAST_CENTRAL_SHAPE};
use super::law::{Law, Points, Shapes, SoughtLevel, Start, MIRROR_MARGIN};
use crate::math::special::compact::{exp, log};
use crate::math::special::dual::Dual;
use crate::math::special::stirling::{deviance, log_factorial, log_gamma_peak};
use crate::math::vector::Vector;
use std::f64::consts::LN_2;

/// Stands for the beta function's infinite shape. Its reciprocal leaves room to be multiplied.
const INFINITE_SHAPE: f64 = 1e200;
/// The score is held at its value here, just short of overflow.
const LARGEST_S: f64 = 709.0;
const LARGEST_ARGUMENT: f64 = 8.218_407_461_554_972e307;

/// The gamma cdf P(a, x), as a function of s = log x. Its one shape is a.
#[derive(Clone, Copy, Debug)]
pub struct Gamma;

impl Law for Gamma {
    #[inline(always)]
    fn describe<V: Vector, const N: usize>(a: Dual<V, N>, b: Dual<V, N>) -> Shapes<V, N> {
        let zero = Dual::splat(0.0);
        let log_lead = if V::any(a.value.is_below(1.0)) { -log_factorial(a) } else { zero };
        Shapes { a, b, log_a_share: a.log(), log_b_share: zero, log_peak: log_gamma_peak(a), log_lead }
    }

    #[inline(always)]
    fn locate<V: Vector, const N: usize>(shapes: &Shapes<V, N>, s: V) -> Points<V, N> {
        let (zero, one, argument) = (V::splat(0.0), V::splat(1.0), exp(s));
        let (a, infinite) = (shapes.a, Dual::splat(INFINITE_SHAPE));
        // Both limits keep shape × log x from meeting another infinity.
        let (log_x, cut) = (s.clamp(f64::MIN, LARGEST_S + 1.0), s.is_above(LARGEST_S));
        let score = a - V::choose(cut, V::splat(LARGEST_ARGUMENT), argument);
        let mirrored = score.value.is_below(-MIRROR_MARGIN);
        let sign = V::choose(mirrored, one.negated(), one);
        Points {
            sign,
            a: Dual::choose(mirrored, infinite, a),
            b: Dual::choose(mirrored, a, infinite),
            x: V::choose(mirrored, one, zero),
            y: V::choose(mirrored, zero, one),
            log_x,
            bx: Dual::choose(mirrored, a, Dual::constant(argument)),
            sum_x: Dual::constant(V::choose(mirrored, infinite.value, argument)),
            score: score * sign,
            deviance: deviance(a, -a + argument, -shapes.log_a_share + log_x),
            log_cut: V::choose(cut, s - LARGEST_S, zero),
        }
    }

    #[inline(always)]
    fn start<V: Vector>(shapes: &Shapes<V, 0>, target: SoughtLevel<V>) -> Start<V> {
        let (a, log_a) = (shapes.a.value, shapes.log_a_share.value);
        let log_lead = shapes.log_peak.value + a - (a + 1.0) * log_a;
        let log_lead = V::choose(a.is_below(1.0), shapes.log_lead.value, log_lead);
        let left = Asymptote::new(target.log_lower, log_lead, a, (a + 1.0).recip());
        // Chernoff's bound: the upper tail is at most 2ᵃ exp(−x/2).
        let high = log(a - target.log_upper) + LN_2;
        let a = a.max(V::splat(LEAST_CENTRAL_SHAPE));
        let central = (log(a) + log_gamma_ratio(a, target.z)).max(left.root).min(high);
        Start { low: left.bound, guess: V::choose(left.is_close(), left.guess(), central), high }
    }
}
