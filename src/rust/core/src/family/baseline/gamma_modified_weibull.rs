//! The gamma modified Weibull (Cordeiro, Aristizábal, Suárez and Lozano 2015): cdf
//! P(a, alpha·x^beta·exp(lambda·x)), with lambda ≥ 0 and the rest positive.

use super::{Baseline, CdfPoint, Ends, Gamma, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;
use crate::math::special;

pub struct GammaModifiedWeibull;

fn score(point: CdfPoint, p: &[f64]) -> f64 {
    point.score(&special::Gamma, &[&p[..1]])
}

impl Baseline for GammaModifiedWeibull {
    fn about(&self) -> About {
        About {
            name: "gammw",
            formula: "pgamma(alpha * x^beta * exp(lambda * x), a)",
            parameters: vec![
                (Parameter::shape("a"), "the shape of the gamma function"),
                (Parameter::scale("alpha"), "the factor on its argument: larger values give shorter lives"),
                (Parameter::added_rate("lambda"), "the rate of the exponential growth that brings wear-out"),
                (
                    Parameter::shape("beta"),
                    "the power of `x`: the early hazard falls if `a * beta` is below 1",
                ),
            ],
            identities: &[
                "gammw(a, alpha, 0, 1) == gamma(a, alpha)",
                "gammw(1, alpha, 0, beta) == weibull(beta, alpha^(-1 / beta))",
            ],
            note:
                "With `a = 1` it is the modified Weibull. With `lambda = 0` it is Stacy's generalised gamma.",
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (a, alpha, lambda, beta) = (p[0], p[1], p[2], p[3]);
        Gamma::at_log(alpha.ln() + beta * x.ln() + lambda * x, a, (beta + lambda * x).ln() - x.ln())
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let last_hazard =
            if p[2] > 0.0 { f64::INFINITY } else { super::weibull::last_slope(p[3], 1.0) * p[1] };
        Ends { power: p[0] * p[3], log_factor: Gamma::log_factor(p[0], p[1]), last_hazard }
    }

    fn placement(&self) -> Placement {
        Placement::both(3, 1).exact(2)
    }

    /// Scales lambda and beta together.
    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        let rise = p[3] * (high.x / low.x).ln() + p[2] * (high.x - low.x);
        let factor = (score(high, p) - score(low, p)) / rise;
        p[2] *= factor;
        p[3] *= factor;
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = (score(point, p) - p[3] * point.x.ln() - p[2] * point.x).exp();
    }
}
