//! A distribution at one point, in every form that a later stage may need.
//!
//! Each form is an expression, and only those that get used are ever computed. No form is found
//! by subtracting from 1, nor as the difference of two huge logarithms.

use crate::graph::Expr;
use std::f64::consts::LN_2;

/// e⁻⁴⁰ is below half the spacing of doubles near 1, so a term that small is exactly negligible.
pub const NEGLIGIBLE: f64 = 40.0;

/// One tail: p is the cdf or the survival function, and f the density.
#[derive(Clone, Copy)]
pub struct Tail<'g> {
    /// p.
    pub p: Expr<'g>,
    /// log p.
    pub log_p: Expr<'g>,
    /// log(−log p), which keeps its digits where log p has rounded to −0 or overflowed.
    pub log_log: Expr<'g>,
    /// log(f/p): the log hazard of the upper tail, the log reversed hazard of the lower.
    pub log_rate: Expr<'g>,
    /// The log of the size of `log_log`'s derivative, which is moderate at both ends.
    pub log_log_slope: Expr<'g>,
}

/// The cdf F and the density f at a point x.
#[derive(Clone, Copy)]
pub struct Point<'g> {
    /// The tail F.
    pub lower: Tail<'g>,
    /// The tail 1 − F.
    pub upper: Tail<'g>,
    /// log(F/(1 − F)).
    pub logit: Expr<'g>,
    /// The log of the logit's derivative, log(f/(F(1 − F))).
    pub log_slope: Expr<'g>,
    /// log f.
    pub log_pdf: Expr<'g>,
}

impl<'g> Tail<'g> {
    /// The tail with these fields.
    pub fn new(log_p: Expr<'g>, log_log: Expr<'g>, log_rate: Expr<'g>, log_log_slope: Expr<'g>) -> Self {
        Self { p: log_p.exp(), log_p, log_log, log_rate, log_log_slope }
    }

    /// The tail whose `log_log` and `log_log_slope` are given.
    pub fn from_log_log(log_log: Expr<'g>, log_log_slope: Expr<'g>) -> Self {
        Self::new(-log_log.exp(), log_log, log_log_slope + log_log, log_log_slope)
    }

    /// The tail `p` or `log_p`, given the log of its complement and the log slope of the logit.
    fn beside(p: Expr<'g>, log_p: Expr<'g>, complement: Expr<'g>, log_slope: Expr<'g>) -> Self {
        let near_one = |rare: Expr<'g>, usual| log_p.if_rarely_above(-(-NEGLIGIBLE).exp(), rare, usual);
        let log_log = near_one(complement, (-log_p).ln());
        let log_log_slope = log_slope + near_one(p.constant(0.0), complement - log_log);
        Self { p, log_p, log_log, log_rate: log_slope.ln_times(complement), log_log_slope }
    }
}

impl<'g> Point<'g> {
    /// The point with this survival function.
    pub fn from_upper(upper: Tail<'g>) -> Self {
        let log_sf = upper.log_p;
        // Where the cdf is negligible, it equals −log_sf.
        let near_start =
            |rare: Expr<'g>, usual: Expr<'g>| log_sf.if_rarely_above(-(-NEGLIGIBLE).exp(), rare, usual);
        let log_cdf = near_start(upper.log_log, log_sf.ln_1m_exp());
        let log_slope = near_start(upper.log_log_slope, upper.log_rate - log_cdf);
        let cdf = log_sf.if_rarely_above(-1e-290, upper.log_log.exp(), -log_sf.exp_m1());
        let lower = Tail::beside(cdf, log_cdf, log_sf, log_slope);
        Self { lower, upper, logit: log_cdf - log_sf, log_slope, log_pdf: upper.log_rate.ln_times(log_sf) }
    }

    /// The point with this cdf.
    pub fn from_lower(lower: Tail<'g>) -> Self {
        Self::from_upper(lower).mirrored()
    }

    /// The point with this logit and log slope.
    pub fn from_logit(logit: Expr<'g>, log_slope: Expr<'g>) -> Self {
        let shared = logit.neg_abs().exp().ln_1p();
        Self::with_logs(logit, log_slope, [logit.min(0.0) - shared, -(logit.max(0.0) + shared)])
    }

    /// The same, given formulas for the logs of the two tails.
    fn with_logs(logit: Expr<'g>, log_slope: Expr<'g>, [log_cdf, log_sf]: [Expr<'g>; 2]) -> Self {
        let odds = logit.neg_abs().exp();
        let [cdf, sf] =
            [logit.if_below(0.0, odds, 1.0), logit.if_below(0.0, 1.0, odds)].map(|p| p / (1.0 + odds));
        // Derivatives by the logit are known, and far cheaper than those of the formulas above.
        let both = cdf * sf;
        let log_cdf = logit.smooth(log_cdf, sf, -both);
        let log_sf = logit.smooth(log_sf, -cdf, -both);
        let lower = Tail::beside(logit.smooth(cdf, both, both * (sf - cdf)), log_cdf, log_sf, log_slope);
        let upper = Tail::beside(logit.smooth(sf, -both, both * (cdf - sf)), log_sf, log_cdf, log_slope);
        let log_both = logit.smooth(log_cdf + log_sf, sf - cdf, -2.0 * both);
        Self { lower, upper, logit, log_slope, log_pdf: log_slope.ln_times(log_both) }
    }

    /// The point given by two formulas, each a log tail and its log rate, of which only the one
    /// for the smaller tail need be accurate.
    pub fn from_smaller_tail(
        [log_cdf, lower_rate]: [Expr<'g>; 2],
        [log_sf, upper_rate]: [Expr<'g>; 2],
    ) -> Self {
        let pick = |lower: Expr<'g>, upper: Expr<'g>| log_sf.if_below(-LN_2, upper, lower);
        let larger = pick(log_cdf, log_sf).ln_1m_exp();
        Self::from_logit(pick(log_cdf - larger, larger - log_sf), pick(lower_rate, upper_rate) - larger)
    }

    /// The level at which the cdf is `p`. It has no density: quantiles start from it.
    pub fn at_probability(p: Expr<'g>) -> Self {
        let (log_cdf, log_sf, none) = (p.ln(), (-p).ln_1p(), p.constant(0.0));
        let lower = Tail::beside(p, log_cdf, log_sf, none);
        let upper = Tail::beside(1.0 - p, log_sf, log_cdf, none);
        Self { lower, upper, logit: (p / (1.0 - p)).ln(), log_slope: none, log_pdf: none }
    }

    /// The level at which the log cdf is `log_p`.
    pub fn at_log_probability(log_p: Expr<'g>) -> Self {
        let none = log_p.constant(0.0);
        Self::from_lower(Tail::new(log_p, (-log_p).ln(), none, none))
    }

    /// The level at which the logit is `logit`. A quantile needs one tail, which is quicker found alone.
    pub fn at_logit(logit: Expr<'g>) -> Self {
        Self::with_logs(logit, logit.constant(0.0), [-logit, logit].map(|odds| -odds.ln_1p_exp()))
    }

    /// The same point with the two tails exchanged.
    pub fn mirrored(self) -> Self {
        Self { lower: self.upper, upper: self.lower, logit: -self.logit, ..self }
    }

    /// The point of the cdf F^power.
    pub fn raised_to(self, power: Expr<'g>) -> Self {
        let Tail { log_p, log_log, log_rate, log_log_slope, .. } = self.lower;
        Self::from_lower(Tail::new(log_p * power, log_log + power.ln(), log_rate + power.ln(), log_log_slope))
    }

    /// The point of the cdf 1 − (1 − F)^power.
    pub fn survival_raised_to(self, power: Expr<'g>) -> Self {
        self.mirrored().raised_to(power).mirrored()
    }

    /// The same point as a function of a new variable, by which the old one's derivative has this log.
    pub fn with_jacobian(self, log_jacobian: Expr<'g>) -> Self {
        self.with_rates(|log_rate| log_rate + log_jacobian)
    }

    /// The same level, where the cdf is flat.
    pub fn without_density(self) -> Self {
        self.with_rates(|log_rate| log_rate.constant(f64::NEG_INFINITY))
    }

    /// The point with `change` applied to the log of every derivative by x.
    fn with_rates(self, change: impl Fn(Expr<'g>) -> Expr<'g>) -> Self {
        let tail = |tail: Tail<'g>| Tail {
            log_rate: change(tail.log_rate),
            log_log_slope: change(tail.log_log_slope),
            ..tail
        };
        let (log_slope, log_pdf) = (change(self.log_slope), change(self.log_pdf));
        Self { lower: tail(self.lower), upper: tail(self.upper), logit: self.logit, log_slope, log_pdf }
    }

    /// A point below the support, in the graph of `any`.
    pub fn before_support(any: Expr<'g>) -> Self {
        let [zero, one, low, high] =
            [0.0, 1.0, f64::NEG_INFINITY, f64::INFINITY].map(|value| any.constant(value));
        let lower = Tail { p: zero, log_p: low, log_log: high, log_rate: high, log_log_slope: high };
        let upper = Tail { p: one, log_p: zero, log_log: low, log_rate: low, log_log_slope: high };
        Self { lower, upper, logit: low, log_slope: high, log_pdf: low }
    }

    /// `outside` where `x` is at or below `end`, as few points are, and this point elsewhere.
    pub fn unless_at_most(self, x: Expr<'g>, end: f64, outside: Self) -> Self {
        let smallest = f64::from_bits(1);
        let pick = |outside: Expr<'g>, inside: Expr<'g>| (x - end).if_rarely_below(smallest, outside, inside);
        let tail = |outside: Tail<'g>, inside: Tail<'g>| Tail {
            p: pick(outside.p, inside.p),
            log_p: pick(outside.log_p, inside.log_p),
            log_log: pick(outside.log_log, inside.log_log),
            log_rate: pick(outside.log_rate, inside.log_rate),
            log_log_slope: pick(outside.log_log_slope, inside.log_log_slope),
        };
        Self {
            lower: tail(outside.lower, self.lower),
            upper: tail(outside.upper, self.upper),
            logit: pick(outside.logit, self.logit),
            log_slope: pick(outside.log_slope, self.log_slope),
            log_pdf: pick(outside.log_pdf, self.log_pdf),
        }
    }

    /// The same point with a more direct formula for its density.
    pub fn with_log_pdf(self, log_pdf: Expr<'g>) -> Self {
        Self { log_pdf, ..self }
    }
}
