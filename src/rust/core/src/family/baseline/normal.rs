//! The normal, with a real mean and a positive sd, and the lognormal, whose logarithm is normal.

use super::{slope_in_logs, Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;
use crate::math::special;
use std::sync::Arc;

/// log √(2π).
pub const LN_SQRT_2PI: f64 = 0.918_938_533_204_672_8;

/// The point whose normal score is z, where log(dz/dx) is `log_jacobian`.
pub(super) fn at_score<'g>(z: Expr<'g>, log_jacobian: Expr<'g>) -> Point<'g> {
    let (logit, log_slope) = z.logit_cdf(Arc::new(special::Normal), &[]);
    Point::from_logit(logit, log_slope + log_jacobian)
        .with_log_pdf(-0.5 * z * z + (log_jacobian - LN_SQRT_2PI))
}

pub(super) fn score(point: CdfPoint) -> f64 {
    point.score(&special::Normal, &[])
}

pub struct Normal;

impl Baseline for Normal {
    fn about(&self) -> About {
        About {
            name: "norm",
            formula: "pnorm((x - mean) / sd)",
            parameters: vec![
                (Parameter::location("mean", 1), "the normal's mean"),
                (Parameter::scale("sd"), "the normal's standard deviation"),
            ],
            identities: &["shift(norm(mean, sd), k) == norm(mean + k, sd)"],
            counterparts: &["stats::dnorm(x, mean = mean, sd = sd)"],
            ..About::default()
        }
    }

    fn domain(&self) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }

    fn location(&self) -> Option<usize> {
        Some(0)
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at_score((x - p[0]) / p[1], -p[1].ln())
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(p[0] + p[1] * level.logit.inverse_cdf(Arc::new(special::Normal), &[]))
    }

    fn ends(&self, _: &[f64]) -> Ends {
        Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard: f64::INFINITY }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0).exact(2)
    }

    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        p[1] = (high.x - low.x) / (score(high) - score(low));
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = point.x - p[1] * score(point);
    }
}

pub struct Lognormal;

impl Lognormal {
    /// The sdlog of the lognormal through both points.
    pub fn sdlog_for(points: [CdfPoint; 2]) -> f64 {
        slope_in_logs(points, score).recip()
    }
}

impl Baseline for Lognormal {
    fn about(&self) -> About {
        About {
            name: "lnorm",
            formula: "pnorm((log(x) - meanlog) / sdlog)",
            parameters: vec![
                (Parameter::location("meanlog", 1), "the mean of the log of the lifetime"),
                (Parameter::shape("sdlog"), "the standard deviation of that log"),
            ],
            counterparts: &["stats::dlnorm(x, meanlog = meanlog, sdlog = sdlog)"],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at_score((x.ln() - p[0]) / p[1], -p[1].ln() - x.ln())
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Normal.inverse(level, p).map(Expr::exp)
    }

    fn ends(&self, _: &[f64]) -> Ends {
        Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard: 0.0 }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0).exact(2)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        p[1] = Self::sdlog_for(points);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        Normal.centre(CdfPoint { x: point.x.ln(), ..point }, p);
    }
}
