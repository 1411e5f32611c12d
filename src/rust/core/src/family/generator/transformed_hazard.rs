//! Generators under which the cumulative hazard H = −log(1 − G) follows another distribution (Alzaatreh, Lee
//! and Famoye 2013): the Weibull, F = 1 − exp(−(H/beta)^alpha); the log-logistic, F = H^alpha/(1 + H^alpha)
//! (Tahir et al. 2016); and the Lomax, F = 1 − (1 + s·H)^(−1/s), which is a gamma frailty of variance s
//! (Vaupel, Manton and Stallard 1979). All parameters are positive.

use super::pal::log_mean_decay;
use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point, Tail};
use crate::graph::Expr;

const OVERFLOW: &str =
    "Where the cumulative hazard of a chain beneath it passes 1e308, `F` is taken to be 1.";

/// The point with this log of the cumulative hazard, which may be infinite, and this log of its slope.
pub(super) fn from_log_hazard<'g>(log_log: Expr<'g>, log_slope: Expr<'g>) -> Point<'g> {
    let log_slope = log_log.if_rarely_above(f64::MAX, 0.0, log_slope);
    Point::from_upper(Tail {
        log_rate: log_slope.ln_times(log_log),
        ..Tail::from_log_log(log_log, log_slope)
    })
}

/// The level with this log of the cumulative hazard.
pub(super) fn at_log_hazard(log_log: Expr<'_>) -> Point<'_> {
    Point::from_upper(Tail::from_log_log(log_log, log_log.constant(0.0)))
}

pub struct WeibullOfHazard;

impl Generator for WeibullOfHazard {
    fn about(&self) -> About {
        About {
            name: "weibull_x",
            formula: "1 - exp(-(-log(1 - G) / beta)^alpha)",
            parameters: vec![
                (Parameter::shape("alpha"), "the power of the cumulative hazard"),
                (
                    Parameter::shape("beta"),
                    "the scale of the cumulative hazard: larger values give longer lives",
                ),
            ],
            identities: &[
                "weibull_x(G, 1, 1) == G",
                "weibull_x(G, 1, beta) == lehmann2(G, 1 / beta)",
                "weibull_x(lehmann2(G, k), a, b) == weibull_x(G, a, b / k)",
                "lehmann2(weibull_x(G, a, b), k) == weibull_x(G, a, b * k^(-1 / a))",
                "weibull_x(weibull_x(G, a, b), c, d) == weibull_x(G, a * c, b * d^(1 / a))",
                "weibull_x(exp(rate), a, b) == weibull(a, b / rate)",
                "weibull_x(weibull(shape, scale), a, b) == weibull(a * shape, scale * b^(1 / shape))",
                "weibull_x(go(a, b), alpha, beta) == weibull_x(go(a, b / beta), alpha, 1)",
                "weibull_x(gompertz(a, b), alpha, beta) == weibull_x(gompertz(a, b / beta), alpha, 1)",
            ],
            note: OVERFLOW,
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let log_log = p[0] * (g.upper.log_log - p[1].ln());
        from_log_hazard(log_log, g.upper.log_log_slope + p[0].ln())
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(at_log_hazard(f.upper.log_log / p[0] + p[1].ln()))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        let upper = f64::INFINITY.powf(p[0] - 1.0) / p[1];
        Powers { lower: p[0], log_factor: -p[0] * p[1].ln(), upper }.of(inner)
    }
}

pub struct LogisticOfHazard;

impl Generator for LogisticOfHazard {
    fn about(&self) -> About {
        About {
            name: "logistic_x",
            formula: "1 / (1 + (-log(1 - G))^-alpha)",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the power of the cumulative hazard that gives the odds",
            )],
            identities: &[
                "oll(logistic_x(G, a), k) == logistic_x(G, k * a)",
                "logistic_x(exp(rate), a) == llogis(a, 1 / rate)",
                "logistic_x(weibull(shape, scale), a) == llogis(a * shape, scale)",
            ],
            note: OVERFLOW,
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let log_slope = g.upper.log_log.if_rarely_above(f64::MAX, f64::NEG_INFINITY, g.upper.log_log_slope);
        Point::from_logit(p[0] * g.upper.log_log, log_slope + p[0].ln())
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(at_log_hazard(f.logit / p[0]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: p[0], log_factor: 0.0, upper: 0.0 }.of(inner)
    }
}

pub struct GammaFrailty;

impl Generator for GammaFrailty {
    fn about(&self) -> About {
        About {
            name: "frailty",
            formula: "1 - (1 - s * log(1 - G))^(-1 / s)",
            parameters: vec![(
                Parameter::shape("s"),
                "the variance of a gamma frailty of mean 1, which makes the hazard level off",
            )],
            identities: &[
                "frailty(G, 0) == G",
                "frailty(exp(rate), s) == lehmann2(llogis(1, 1 / (s * rate)), 1 / s)",
            ],
            ..About::default()
        }
    }

    /// With v = s·H, the cumulative hazard is H·log(1 + v)/v, and the hazard is G's over 1 + v. Where v is
    /// small, s may be 0.
    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let Tail { log_log, log_log_slope, .. } = g.upper;
        let (log_v, v) = (log_log.min(f64::MAX) + p[0].ln(), p[0] * log_log.exp().min(f64::MAX));
        let log_share = (-v.ln_1p_deficit()).ln_1p();
        let log_cumhaz = log_v.if_below(0.0, log_log + log_share, log_v.ln_1p_exp().ln() - p[0].ln());
        let late_rate = log_log_slope - p[0].ln() - (-log_v).ln_1p_exp();
        let log_rate = log_v.if_below(0.0, g.upper.log_rate - v.ln_1p(), late_rate);
        let slope = log_v.if_below(0.0, log_log_slope - log_share - v.ln_1p(), late_rate - log_cumhaz);
        Point::from_upper(Tail::new(-log_cumhaz.exp(), log_cumhaz, log_rate, slope))
    }

    /// s·H = e^(s·H_F) − 1.
    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let z = p[0].mul_add(-f.upper.log_p, 0.0);
        let growth = z.if_below(f64::MAX, z + log_mean_decay(z), z);
        Some(at_log_hazard(f.upper.log_log + growth))
    }

    fn ends(&self, inner: Ends, _: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: 0.0, upper: 0.0 }.of(inner)
    }
}
