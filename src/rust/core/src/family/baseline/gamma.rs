//! The gamma: cdf P(shape, rate·x), the regularised incomplete gamma function; both positive.

use super::normal::LN_SQRT_2PI;
use super::{Baseline, CdfPoint, Ends, Lognormal, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;
use crate::math::special;
use statrs::function::gamma::ln_gamma;
use std::sync::Arc;

pub struct Gamma;

impl Gamma {
    /// The point with cdf P(shape, eˢ), where log(ds/dx) is `log_jacobian`.
    pub fn at_log<'g>(s: Expr<'g>, shape: Expr<'g>, log_jacobian: Expr<'g>) -> Point<'g> {
        let (logit, log_slope) = s.logit_cdf(Arc::new(special::Gamma), &[shape]);
        // The saddle-point form of shape·s − eˢ − log Γ(shape), whose terms cancel for a large
        // shape (Loader 2000).
        let peak = 0.5 * shape.ln() - LN_SQRT_2PI - shape.stirling_error();
        let log_pdf = log_jacobian.ln_times(peak - shape * (s - shape.ln()).exp_m1_less_x());
        Point::from_logit(logit, log_slope + log_jacobian).with_log_pdf(log_pdf)
    }

    /// The log of the factor in P(shape, z) ≈ factor × x^power near 0, where z ≈ rate × x^(power/shape).
    pub fn log_factor(shape: f64, rate: f64) -> f64 {
        shape * rate.ln() - ln_gamma(shape + 1.0)
    }
}

impl Baseline for Gamma {
    fn about(&self) -> About {
        About {
            name: "gamma",
            formula: "pgamma(rate * x, shape)",
            parameters: vec![
                (
                    Parameter::shape("shape"),
                    "the gamma's shape: its hazard falls if this is below 1, and rises if above",
                ),
                (Parameter::scale("rate"), "the gamma's rate, to which its hazard tends"),
            ],
            identities: &["gamma(1, rate) == exp(rate)"],
            counterparts: &["stats::dgamma(x, shape = shape, rate = rate)"],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Self::at_log(x.ln_ratio(1.0 / p[1]), p[0], -x.ln())
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some((level.logit.inverse_cdf(Arc::new(special::Gamma), &p[..1]) - p[1].ln()).exp())
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: p[0], log_factor: Self::log_factor(p[0], p[1]), last_hazard: p[1] }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(1)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        // The variance of log X is about 1/shape + 1/shape².
        let variance = Lognormal::sdlog_for(points).powi(2);
        p[0] = (1.0 + (1.0 + 4.0 * variance).sqrt()) / (2.0 * variance);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = point.score(&special::Gamma, &[&p[..1]]).exp() / point.x;
    }
}
