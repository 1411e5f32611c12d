//! The regularised incomplete beta function.

use super::inverse::{log_gamma_ratio, Asymptote, LEAST_CENTRAL_SHAPE};
use super::law::{Law, Points, Shapes, SoughtLevel, Start, MIRROR_MARGIN};
use crate::math::special::compact::{exp, log, log1p};
use crate::math::special::dual::Dual;
use crate::math::special::stirling::{
    deviance, log_beta_peak, log_factorial, log_gamma_rise, log_share, ordered,
};
use crate::math::vector::Vector;

/// The beta cdf I(x; a, b), as a function of s = logit x. Its shapes are (a, b).
#[derive(Clone, Copy, Debug)]
pub struct Beta;

/// x and y = 1 − x.
#[derive(Clone, Copy)]
pub struct Split<V> {
    pub x: V,
    pub y: V,
    s: V,
    /// The smaller over the larger.
    odds: V,
}

impl<V: Vector> Split<V> {
    /// Those at which logit x is `s`.
    #[inline(always)]
    pub fn at(s: V) -> Self {
        let (one, odds, is_left) = (V::splat(1.0), exp(s.abs().negated()), s.is_below(0.0));
        let larger = (odds + 1.0).recip();
        let (x, y) = (V::choose(is_left, odds, one) * larger, V::choose(is_left, one, odds) * larger);
        Self { x, y, s: s.clamp(f64::MIN, f64::MAX), odds }
    }

    /// log x and log y, which are finite.
    #[inline(always)]
    pub fn logs(self) -> [V; 2] {
        let (zero, log_larger) = (V::splat(0.0), log1p(self.odds).negated());
        [log_larger + self.s.min(zero), log_larger - zero.max(self.s)]
    }
}

impl Law for Beta {
    #[inline(always)]
    fn describe<V: Vector, const N: usize>(a: Dual<V, N>, b: Dual<V, N>) -> Shapes<V, N> {
        let (least, most) = ordered(a, b);
        let log_lead = if V::any(least.value.is_below(1.0)) {
            (log_gamma_rise(most + 1.0, least) - log_factorial(least)) - (least / most).log1p()
        } else {
            Dual::splat(0.0)
        };
        let (log_a_share, log_b_share) = (log_share(a, b), log_share(b, a));
        Shapes { a, b, log_a_share, log_b_share, log_peak: log_beta_peak(a, b), log_lead }
    }

    #[inline(always)]
    fn locate<V: Vector, const N: usize>(shapes: &Shapes<V, N>, s: V) -> Points<V, N> {
        let (zero, one, split) = (V::splat(0.0), V::splat(1.0), Split::at(s));
        let (Split { x, y, .. }, [log_x, log_y]) = (split, split.logs());
        let (a, b) = (shapes.a, shapes.b);
        let (ay, bx) = (a * y, b * x);
        let score = ay - bx;
        let from_a = deviance(a, -score, -shapes.log_a_share + log_x);
        let from_b = deviance(b, score, -shapes.log_b_share + log_y);

        let mirrored = score.value.below((x - y) * MIRROR_MARGIN);
        let (sign, near_x) = (V::choose(mirrored, one.negated(), one), V::choose(mirrored, y, x));
        Points {
            sign,
            a: Dual::choose(mirrored, b, a),
            b: Dual::choose(mirrored, a, b),
            x: near_x,
            y: V::choose(mirrored, x, y),
            log_x: V::choose(mirrored, log_y, log_x),
            bx: Dual::choose(mirrored, ay, bx),
            sum_x: (a + b) * near_x,
            score: score * sign,
            deviance: from_a + from_b,
            log_cut: zero,
        }
    }

    #[inline(always)]
    fn start<V: Vector>(shapes: &Shapes<V, 0>, target: SoughtLevel<V>) -> Start<V> {
        let (a, b, log_lead) = (shapes.a.value, shapes.b.value, shapes.log_lead.value);
        let log_beta = a * shapes.log_a_share.value + b * shapes.log_b_share.value - shapes.log_peak.value;
        let left = asymptote(target.log_lower, [a, b], log_beta, log_lead);
        let right = asymptote(target.log_upper, [b, a], log_beta, log_lead);

        // The odds are a ratio of two gamma variables, which share the deviation between them.
        let (a, b) = (a.max(V::splat(LEAST_CENTRAL_SHAPE)), b.max(V::splat(LEAST_CENTRAL_SHAPE)));
        let central = log(a / b) + log_gamma_ratio(a, target.z * (b / (a + b)).sqrt())
            - log_gamma_ratio(b, target.z.negated() * (a / (a + b)).sqrt());
        let central = central.max(left.root).min(right.root.negated());
        let guess = V::choose(right.is_close() & right.root.is_below(-1.0), right.guess().negated(), central);
        Start {
            low: left.bound,
            guess: V::choose(left.is_close() & left.root.is_below(-1.0), left.guess(), guess),
            high: right.bound.negated(),
        }
    }
}

/// The asymptote of the tail whose shape is `near`.
#[inline(always)]
fn asymptote<V: Vector>(log_tail: V, [near, far]: [V; 2], log_beta: V, log_lead: V) -> Asymptote<V> {
    let log_lead = V::choose(near.is_below(1.0) & !far.below(near), log_lead, log_beta.negated() - log(near));
    Asymptote::new(log_tail, log_lead, near, (near + far) / (near + 1.0))
}
