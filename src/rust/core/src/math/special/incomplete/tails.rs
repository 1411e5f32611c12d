//! From a vector of points to the logit, its log slope, and their derivatives in s.

use super::law::{Law, Points, Shapes};
use super::{centre, fraction, series};
use crate::math::special::dual::Dual;
use crate::math::vector::{out_of_line, Vector};

/// A tail with a lower log is 0, and so are its derivatives.
const LOG_UNDERFLOW: f64 = -750.0;

/// The function at a vector of points. The duals hold the derivatives in the shapes.
pub struct Tails<V, const N: usize> {
    pub logit: Dual<V, N>,
    pub log_slope: Dual<V, N>,
    points: Points<V, N>,
    /// The part of the rate that follows the leading term of the continued fraction.
    remainder: Dual<V, N>,
    /// The log of the near tail, or [`LOG_UNDERFLOW`] if that is more.
    log_tail: Dual<V, N>,
}

/// The derivatives in s.
pub struct Slopes<V, const N: usize> {
    /// The first of the logit.
    pub slope: Dual<V, N>,
    /// The second.
    pub bend: V,
    /// The first of the log slope.
    pub growth: Dual<V, N>,
    /// The second.
    pub growth_slope: V,
}

impl<V: Vector, const N: usize> Tails<V, N> {
    #[inline(always)]
    pub fn new<L: Law>(shapes: &Shapes<V, N>, s: V) -> Self {
        let points = out_of_line!(V, L::locate(shapes, s));
        let central = centre::covers(&points);
        let [share, mut remainder] = fraction::remainder(&points, !central);
        let leading = (points.score + 1.0) * share;
        let mut rate = leading + remainder;
        if V::any(central) {
            let near_mode = centre::rate(shapes, &points);
            rate = Dual::choose(central, near_mode, rate);
            remainder = Dual::choose(central, near_mode - leading, remainder);
        }
        let log_rate = rate.log() + points.log_cut;
        let near = series::corrected(shapes, &points, shapes.log_peak - log_rate - points.deviance);
        let log_tail = Dual::choose(near.value.is_below(LOG_UNDERFLOW), Dual::splat(LOG_UNDERFLOW), near);
        let far = log_tail.log1mexp();
        let mut logit = (near - far) * points.sign;
        logit.value = V::choose(s.abs().is_above(f64::MAX), s, logit.value);
        Self { logit, log_slope: log_rate - far, points, remainder, log_tail }
    }

    /// The slope of the log rate is score − rate, which cancels far out, so it is built from the fraction's
    /// remainder, and so is the second derivative.
    #[inline(always)]
    pub fn slopes(&self) -> Slopes<V, N> {
        let (Points { a, bx, sum_x, score, y, sign, .. }, remainder) = (&self.points, self.remainder);
        let offset = *sum_x / (*a + 1.0);
        let excess = offset + remainder;
        let rate_bend = offset.value * (offset.value - *y - bx.value)
            + remainder.value * (score.value + offset.value + excess.value);

        let slope = self.log_slope.exp();
        // Where the near tail has underflowed, its floor must not meet a huge slope.
        let gone = self.log_tail.value.equals(V::splat(LOG_UNDERFLOW));
        let far_hazard = Dual::choose(gone, Dual::splat(0.0), (self.log_slope + self.log_tail).exp());
        let growth = (far_hazard - excess) * *sign;
        let far_bend = V::choose(gone, V::splat(0.0), far_hazard.value * (slope.value - excess.value));
        Slopes {
            slope: Dual::choose(slope.value.is_above(f64::MAX), Dual::constant(slope.value), slope),
            bend: slope.value * growth.value,
            growth,
            growth_slope: rate_bend + far_bend,
        }
    }
}
