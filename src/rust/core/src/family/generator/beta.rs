//! The beta generator (Eugene, Lee and Famoye 2002): F = I(G; alpha, beta), the regularised
//! incomplete beta function; both positive.

use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;
use crate::math::special::{self, ln_beta};
use std::f64::consts::TAU;
use std::sync::Arc;

pub struct Beta;

/// log(G^a (1 − G)^b / B(a, b)) in the saddle-point form (Loader 2000): the plain sum of logs
/// cancels when both shapes are large.
fn log_kernel<'g>(g: Point<'g>, a: Expr<'g>, b: Expr<'g>) -> Expr<'g> {
    let mean = Point::at_logit(a.ln() - b.ln());
    let deviance = a * (g.lower.log_p - mean.lower.log_p).exp_m1_less_x()
        + b * (g.upper.log_p - mean.upper.log_p).exp_m1_less_x();
    let stirling = (a + b).stirling_error() - a.stirling_error() - b.stirling_error();
    0.5 * (a.ln() + mean.upper.log_p - TAU.ln()) + stirling - deviance
}

impl Generator for Beta {
    fn about(&self) -> About {
        About {
            name: "beta",
            formula: "pbeta(G, alpha, beta)",
            parameters: vec![
                (Parameter::shape("alpha"), "the beta's first shape: larger values thin the lower tail"),
                (Parameter::shape("beta"), "the beta's second shape: larger values thin the upper tail"),
            ],
            identities: &[
                "beta(G, alpha, 1) == exponentiated(G, alpha)",
                "beta(G, 1, beta) == lehmann2(G, beta)",
            ],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (logit, log_slope) = g.logit.logit_cdf(Arc::new(special::Beta), p);
        let mut point = Point::from_logit(logit, g.log_slope + log_slope);
        let plain = |logit: Expr<'g>, a, b| logit.call(special::Beta::probabilities, &[a, b]);
        point.lower.p = plain(g.logit, p[0], p[1]).unless_differentiated(point.lower.p);
        point.upper.p = plain(-g.logit, p[1], p[0]).unless_differentiated(point.upper.p);
        point.with_log_pdf(g.log_slope.ln_times(log_kernel(g, p[0], p[1])))
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_logit(f.logit.inverse_cdf(Arc::new(special::Beta), p)))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: p[0], log_factor: -p[0].ln() - ln_beta(p[0], p[1]), upper: p[1] }.of(inner)
    }
}
