//! The linear exponential: hazard alpha + beta·x, with alpha ≥ 0 and beta > 0.

use super::{Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;
use std::f64::consts::LN_2;

pub struct LinearHazard;

/// The point with this log hazard, and this log of the hazard's mean over (0, x).
pub fn from_mean_hazard<'g>(x: Expr<'g>, log_rate: Expr<'g>, log_mean: Expr<'g>) -> Point<'g> {
    // Both overflow together, and the ratio no longer matters.
    let log_ratio = log_mean.if_below(f64::INFINITY, log_rate - log_mean, 0.0);
    Point::from_upper(Tail { log_rate, ..Tail::from_log_log(log_mean + x.ln(), log_ratio - x.ln()) })
}

impl Baseline for LinearHazard {
    fn about(&self) -> About {
        About {
            name: "linexp",
            formula: "1 - exp(-alpha * x - beta * x^2 / 2)",
            parameters: vec![
                (Parameter::added_rate("alpha"), "the hazard at 0"),
                (Parameter::scale("beta"), "the slope of the hazard, which is a straight line"),
            ],
            identities: &[
                "linexp(0, beta) == weibull(2, sqrt(2 / beta))",
                "linexp(alpha, 0) == exp(alpha)",
                "lehmann2(linexp(alpha, beta), k) == linexp(k * alpha, k * beta)",
            ],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let log_rise = p[1].ln() + x.ln();
        from_mean_hazard(x, log_rise.ln_exp_plus(p[0]), (log_rise - LN_2).ln_exp_plus(p[0]))
    }

    /// x = 2H/(alpha + √(alpha² + 2·beta·H)), in logs.
    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        let log_twice = level.upper.log_log.max(-1e300).min(1e300) + LN_2;
        let log_root = 0.5 * (log_twice + p[1].ln()).ln_add_exp(2.0 * p[0].ln());
        Some((log_twice - log_root.ln_add_exp(p[0].ln())).exp())
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let (power, factor) = if p[0] > 0.0 { (1.0, p[0]) } else { (2.0, 0.5 * p[1]) };
        Ends { power, log_factor: factor.ln(), last_hazard: f64::INFINITY }
    }

    fn placement(&self) -> Placement {
        Placement::centre(1)
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = 2.0 * rest_of_hazard(point, p[0]).exp() / (point.x * point.x);
    }
}

/// The log of what a constant hazard leaves of a point's cumulative hazard: at least a tenth.
pub fn rest_of_hazard(point: CdfPoint, constant: f64) -> f64 {
    let log_log = point.log_log();
    log_log + (1.0 - ((constant * point.x).ln() - log_log).exp()).max(0.1).ln()
}
