//! Three generators that put a rising function of G into P(alpha, ·), the regularised incomplete gamma function:
//! the odds (Torabi and Montazeri 2012), the cumulative hazard (Zografos and Balakrishnan 2009), and −log G with
//! the tails exchanged (Ristić and Balakrishnan 2012). alpha is positive.

use super::transformed_hazard::at_log_hazard;
use super::{Generator, Powers};
use crate::family::baseline::Gamma;
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;
use crate::math::special;
use std::sync::Arc;

/// Beyond this log of the cumulative hazard H, the upper tail of P(alpha, H) has the log −H to the last bit.
const SAME_TAIL: f64 = 700.0;

/// The log of the argument at which P(alpha, ·) has this logit.
fn log_argument<'g>(logit: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g> {
    logit.inverse_cdf(Arc::new(special::Gamma), p)
}

/// The ends of P(alpha, H), where H is the cumulative hazard.
fn ends_by_hazard(inner: Ends, alpha: f64) -> Ends {
    Powers { lower: alpha, log_factor: Gamma::log_factor(alpha, 1.0), upper: 1.0 }.of(inner)
}

pub struct OddGamma;

impl Generator for OddGamma {
    fn about(&self) -> About {
        About {
            name: "odd_gamma",
            formula: "pgamma(G / (1 - G), alpha)",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the shape of the gamma distribution that the odds follow",
            )],
            identities: &["odd_gamma(G, 1) == odd_weibull(G, 1, 1)"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Gamma::at_log(g.logit, p[0], g.logit.if_rarely_above(f64::MAX, 0.0, g.log_slope))
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_logit(log_argument(f.logit, p)))
    }

    /// Far out the hazard is G's times the odds.
    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Ends { last_hazard: inner.last_hazard * f64::INFINITY, ..ends_by_hazard(inner, p[0]) }
    }
}

pub struct GammaOfHazard;

impl Generator for GammaOfHazard {
    fn about(&self) -> About {
        About {
            name: "gamma_zb",
            formula: "pgamma(-log(1 - G), alpha)",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the rank of an upper record: larger values give longer lives",
            )],
            identities: &["gamma_zb(G, 1) == G", "gamma_zb(exp(rate), alpha) == gamma(alpha, rate)"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Gamma::at_log(g.upper.log_log, p[0], g.upper.log_log_slope).unless_at_most(
            -g.upper.log_log,
            -SAME_TAIL,
            g,
        )
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(at_log_hazard(log_argument(f.logit, p)).unless_at_most(-f.upper.log_log, -SAME_TAIL, f))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        ends_by_hazard(inner, p[0])
    }
}

pub struct GammaOfLogCdf;

impl Generator for GammaOfLogCdf {
    fn about(&self) -> About {
        About {
            name: "gamma_rb",
            formula: "1 - pgamma(-log(G), alpha)",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the rank of a lower record: larger values give shorter lives",
            )],
            identities: &["gamma_rb(G, 1) == G"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        GammaOfHazard.apply(g.mirrored(), p).mirrored()
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        GammaOfHazard.undo(f.mirrored(), p).map(Point::mirrored)
    }

    /// Where G is small, F is G·(−log G)^(alpha − 1)/Γ(alpha): the same power, with a factor of 0, 1 or ∞.
    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: f64::INFINITY.powf(p[0] - 1.0).ln(), upper: p[0] }.of(inner)
    }
}
