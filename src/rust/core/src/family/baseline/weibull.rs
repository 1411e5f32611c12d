//! The Weibull: survival exp(−(x/scale)^shape), both positive.

use super::{slope_in_logs, Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

pub struct Weibull;

/// log((x/scale)^shape) and the log of its derivative.
pub fn log_power<'g>(x: Expr<'g>, shape: Expr<'g>, scale: Expr<'g>) -> (Expr<'g>, Expr<'g>) {
    (shape * x.ln_ratio(scale), shape.ln() - x.ln())
}

/// The x at which log((x/scale)^shape) is `level`.
pub fn solve_log_power<'g>(level: Expr<'g>, shape: Expr<'g>, scale: Expr<'g>) -> Expr<'g> {
    // In two halves, as the ratio x/scale can overflow where x does not.
    let root = (level * (0.5 / shape)).exp();
    scale * root * root
}

/// The limit at ∞ of the derivative of (x/scale)^shape.
pub fn last_slope(shape: f64, scale: f64) -> f64 {
    f64::INFINITY.powf(shape - 1.0) / scale
}

impl Baseline for Weibull {
    fn about(&self) -> About {
        About {
            name: "weibull",
            formula: "1 - exp(-(x / scale)^shape)",
            parameters: vec![
                (
                    Parameter::shape("shape"),
                    "the Weibull's shape: its hazard falls if this is below 1, and rises if above",
                ),
                (Parameter::scale("scale"), "the Weibull's scale, the time by which 63% of it has failed"),
            ],
            identities: &[
                "weibull(1, scale) == exp(1 / scale)",
                "lehmann2(weibull(shape, scale), k) == weibull(shape, scale * k^(-1 / shape))",
            ],
            counterparts: &["stats::dweibull(x, shape = shape, scale = scale)"],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (log_log, log_log_slope) = log_power(x, p[0], p[1]);
        // Written so that the log hazard at shape 1 is exactly −log(scale), however small x is.
        let log_rate = (p[0] - 1.0) * x.ln_ratio(p[1]) + (p[0].ln() - p[1].ln());
        let tail = Tail::from_log_log(log_log, log_log_slope);
        Point::from_upper(Tail { log_rate: tail.log_rate.smooth(log_rate, 1.0, 0.0), ..tail })
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(solve_log_power(level.upper.log_log, p[0], p[1]))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: p[0], log_factor: -p[0] * p[1].ln(), last_hazard: last_slope(p[0], p[1]) }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(2)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        p[0] = slope_in_logs(points, CdfPoint::log_log);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = point.x * (-point.log_log() / p[0]).exp();
    }
}
