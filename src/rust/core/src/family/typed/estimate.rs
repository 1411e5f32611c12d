//! A [`Point`] from a formula's two tails, with a bound on the error of each kind of field.

use super::number::Number;
use crate::family::point::{Point, Tail};
use crate::graph::Expr;

/// A probability whose log is below this has underflowed.
pub(super) const LOG_UNDERFLOW: f64 = -750.0;

/// The fields of a point that keep or lose their digits together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    /// F itself, which is right near 1 even where 1 − F is lost.
    Cdf,
    /// 1 − F itself.
    Survival,
    /// The logarithms of both tails, and the logit.
    Tails,
    Density,
    /// The hazards, and the other slopes of logarithms.
    Rates,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Cdf, Self::Survival, Self::Tails, Self::Density, Self::Rates];
}

/// The point each of whose fields is what `pick` makes of its kind, and of that field of `a` and of `b`.
pub(super) fn merged<'g>(
    a: Point<'g>,
    b: Point<'g>,
    pick: impl Fn(Kind, Expr<'g>, Expr<'g>) -> Expr<'g>,
) -> Point<'g> {
    let tail = |plain: Kind, a: Tail<'g>, b: Tail<'g>| Tail {
        p: pick(plain, a.p, b.p),
        log_p: pick(Kind::Tails, a.log_p, b.log_p),
        log_log: pick(Kind::Tails, a.log_log, b.log_log),
        log_rate: pick(Kind::Rates, a.log_rate, b.log_rate),
        log_log_slope: pick(Kind::Rates, a.log_log_slope, b.log_log_slope),
    };
    Point {
        lower: tail(Kind::Cdf, a.lower, b.lower),
        upper: tail(Kind::Survival, a.upper, b.upper),
        logit: pick(Kind::Tails, a.logit, b.logit),
        log_slope: pick(Kind::Rates, a.log_slope, b.log_slope),
        log_pdf: pick(Kind::Density, a.log_pdf, b.log_pdf),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Estimate<'g> {
    pub point: Point<'g>,
    /// The relative error of each [`Kind`] of field. It is infinite where there is no number.
    errors: [Expr<'g>; 5],
}

impl<'g> Estimate<'g> {
    /// The point with this cdf and survival function, which must vary.
    pub fn new(tails: [Number<'g>; 2]) -> Self {
        let slopes = tails.map(|tail| tail.slopes.expect("a formula depends on its variable"));
        // Each of these is NaN unless the tail is between 0 and 1 and the cdf rises.
        let logs = tails.map(|tail| tail.value.ln());
        let log_logs = tails.map(|tail| (-tail.log).ln());
        let rates = [slopes[0].log.ln(), (-slopes[1].log).ln()];
        let log_log_slopes = [(-slopes[0].log_log).ln(), slopes[1].log_log.ln()];
        let density = slopes[0].value.ln();

        let smaller =
            |of: [Expr<'g>; 2]| tails[1].value.log.value.if_below(tails[0].value.log.value, of[1], of[0]);
        let least = smaller(logs.map(|log| log.value));
        let if_overflowed = |rare: Expr<'g>, usual| least.if_rarely_below(f64::MIN, rare, usual);
        let [lower, upper] = [0, 1]
            .map(|i| Tail::new(logs[i].value, log_logs[i].value, rates[i].value, log_log_slopes[i].value));
        let point = Point {
            lower,
            upper,
            logit: lower.log_p - upper.log_p,
            log_slope: smaller([lower.log_rate - upper.log_p, upper.log_rate - lower.log_p]),
            log_pdf: if_overflowed(least.constant(f64::NEG_INFINITY), density.value),
        };

        // The smaller tail is, relatively, as wrong as its log is absolutely, and so is the log of the larger.
        // Once it has underflowed, its log need only be right relatively.
        let depth = smaller(log_logs.map(|log| log.value)).abs();
        let weight = least.if_below(LOG_UNDERFLOW, 1.0 / (1.0 - depth / LOG_UNDERFLOW), 1.0 - least);
        let of_tails = smaller(log_logs.map(|log| log.error)) * weight;
        let [cdf, survival] = logs.map(|log| log.value.if_rarely_below(LOG_UNDERFLOW, of_tails, log.error));
        let [of_density, first, second] =
            [density, log_log_slopes[0], log_log_slopes[1]].map(|log| log.error / (1.0 + log.value.abs()));
        let errors =
            [cdf, survival, of_tails, if_overflowed(of_tails, of_density), of_tails + first + second];
        Self { point, errors: errors.map(|error| (error * f64::EPSILON).min(f64::INFINITY)) }
    }

    /// A point with the errors of its tails, of its density and of its rates.
    pub fn with_errors(point: Point<'g>, [tails, density, rates]: [Expr<'g>; 3]) -> Self {
        Self { point, errors: [tails, tails, tails, density, rates].map(|error| error.min(f64::INFINITY)) }
    }

    /// The same for a formula that may be exactly level, at 0, at 1 or between. Its slope is then 0, and no
    /// logarithm of that has an error.
    pub fn piecewise(tails: [Number<'g>; 2]) -> Self {
        let (rising, slopes) =
            (Self::new(tails), tails[0].slopes.expect("a formula depends on its variable"));
        let (before, none) = (Point::before_support(rising.point.logit), rising.point.logit.constant(0.0));
        let of_tails = rising.error(Kind::Tails);
        let between = Self::with_errors(rising.point.without_density(), [of_tails, none, of_tails]);
        let level = tails.iter().zip([before, before.mirrored()]).fold(between, |level, (tail, outside)| {
            let outside = Self::with_errors(outside, [none; 3]);
            outside.or(level, |_, yes, no| tail.value.log.value.if_below(f64::MIN, yes, no))
        });
        // At the very start of a power, the slope is 0 × ∞.
        let (slope, least) = (slopes.value.log.value, tails[0].value.log.value.min(tails[1].value.log.value));
        let slope = slope.if_below(f64::INFINITY, slope, least);
        level.or(rising, |_, rare, usual| slope.if_rarely_below(f64::MIN, rare, usual))
    }

    /// Field by field, what `pick` makes of this and the other.
    fn or(self, other: Self, pick: impl Fn(Kind, Expr<'g>, Expr<'g>) -> Expr<'g>) -> Self {
        let errors = Kind::ALL.map(|kind| pick(kind, self.error(kind), other.error(kind)));
        Self { point: merged(self.point, other.point, pick), errors }
    }

    pub fn error(&self, kind: Kind) -> Expr<'g> {
        self.errors[kind as usize]
    }

    /// Field by field, whichever of the two is the more accurate.
    pub fn better(self, other: Self) -> Self {
        self.or(other, |kind, first, second| other.error(kind).if_below(self.error(kind), second, first))
    }
}
