//! The Fréchet (Fréchet 1927), or inverse Weibull: cdf exp(−(scale/x)^shape), both positive.

use super::weibull::{log_power, solve_log_power};
use super::{log_log, slope_in_logs, Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

pub struct Frechet;

/// log((x/scale)^shape) at a point.
fn level(point: CdfPoint) -> f64 {
    -log_log(-point.logit)
}

impl Baseline for Frechet {
    fn about(&self) -> About {
        About {
            name: "frechet",
            formula: "exp(-(scale / x)^shape)",
            parameters: vec![
                (
                    Parameter::shape("shape"),
                    "the power of the upper tail: only moments of lower order are finite",
                ),
                (Parameter::scale("scale"), "the scale, the time by which 37% have failed"),
            ],
            identities: &["exponentiated(frechet(shape, scale), k) == frechet(shape, scale * k^(1 / shape))"],
            counterparts: &[
                "actuar::dinvweibull(x, shape = shape, scale = scale)",
                "VGAM::dfrechet(x, scale = scale, shape = shape)",
            ],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (level, log_slope) = log_power(x, p[0], p[1]);
        Point::from_lower(Tail::from_log_log(-level, log_slope))
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(solve_log_power(-level.lower.log_log, p[0], p[1]))
    }

    fn ends(&self, _: &[f64]) -> Ends {
        Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard: 0.0 }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(2)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        p[0] = slope_in_logs(points, level);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = point.x * (-level(point) / p[0]).exp();
    }
}
