//! Probabilities that come with both tails: a generator's G, and the normal, gamma and beta cdfs.

use super::bounded::Bounded;
use super::formula::Law;
use super::number::{Number, Slopes};
use super::signed::Signed;
use crate::family::point::{Point, Tail, NEGLIGIBLE};
use crate::graph::Expr;

/// The rounding errors that such a probability is taken to have suffered.
const ROUNDINGS: f64 = 2.0;

/// The lower tail of `point`, with the derivatives that the point has. `sign` is −1 if it is a mirror image.
pub(super) fn given_tail<'g>(point: Point<'g>, sign: f64) -> Number<'g> {
    let slope = |log: Expr<'g>, sign: f64| {
        Signed::from_log(Bounded { value: log, error: ROUNDINGS * (1.0 + log.abs()) }, log.constant(sign))
    };
    let Tail { log_rate, log_log_slope, .. } = point.lower;
    let slopes = Slopes {
        value: slope(point.log_pdf, sign),
        log: slope(log_rate, sign),
        log_log: slope(log_log_slope, -sign),
    };
    Number { slopes: Some(slopes), ..lower_tail(point, None, log_rate.constant(0.0)) }
}

/// The lower tail of `point`, whose logit has the derivative `slope` and has inherited the error `error`.
fn lower_tail<'g>(point: Point<'g>, slope: Option<Signed<'g>>, error: Expr<'g>) -> Number<'g> {
    let (Tail { p, log_p, log_log, .. }, other) = (point.lower, point.upper.log_p);
    // An error in the logit is nearly all in the log of the smaller tail.
    let log_log_error = ROUNDINGS * (1.0 + log_log.abs()) + error / log_p.abs().max(1.0);
    // A NaN error must survive a probability of exactly 0 or 1.
    let floor = error.if_below(f64::INFINITY, f64::MIN_POSITIVE, error);
    let log = Bounded { value: log_p, error: log_p.abs().mul_add(log_log_error, floor) };
    let plain = Bounded { value: p, error: p.mul_add(log.error + ROUNDINGS, floor) };
    let log_log = Bounded { value: log_log, error: log_log_error };
    let value = Signed { plain, log, sign: p.constant(1.0), is_plain: false };
    let slopes = slope.map(|slope| {
        let other = Bounded::rounded(other, p.mul_add(error, ROUNDINGS * other.abs()));
        // The slope of log p is the logit's times 1 − p, which is −log p where it is negligible.
        let is_near_one = |rare, usual| other.value.if_rarely_below(-NEGLIGIBLE, rare, usual);
        let share = Bounded::choose(is_near_one, log.constant(0.0), other - log_log);
        let [density, rate, share] =
            [log + other, other, share].map(|factor| slope * Signed::positive(factor));
        Slopes { value: density, log: rate, log_log: -share }
    });
    Number {
        value,
        log: Signed { plain: log, log: log_log, sign: p.constant(-1.0), is_plain: false },
        slopes,
    }
}

impl<'g> Number<'g> {
    /// The cdf of `law` at this number.
    pub(super) fn probability(self, law: Law, shapes: &[Self]) -> Self {
        let s = match law {
            Law::Normal => self,
            Law::Gamma => self.ln(),
            Law::Beta => self.ln() + -(-self).one_plus().ln(),
        };
        let plain = s.value.plain;
        let values: Vec<Expr> = shapes.iter().map(|shape| shape.value.plain.value).collect();
        let (logit, log_slope) = plain.value.logit_cdf(law.cdf(), &values);
        // An error in a shape acts much as the same share of error in the point would.
        let moved = shapes.iter().fold(plain.error, |sum, shape| sum + shape.value.ln().error);
        // The log slope grows no faster than s does, and the normal's as log|s|.
        let growth = if law == Law::Normal { 2.0 / (1.0 + plain.value.abs()) } else { moved.constant(1.0) };
        let log_slope = Bounded::rounded(log_slope, moved * growth + ROUNDINGS);
        let slope = s.slopes.map(|inner| Signed::positive(log_slope) * inner.value);
        lower_tail(
            Point::from_logit(logit, log_slope.value),
            slope,
            Bounded { error: moved, ..plain }.passed_on(log_slope.value.exp()),
        )
    }
}
