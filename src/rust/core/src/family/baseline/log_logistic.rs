//! The log-logistic: cdf 1/(1 + (x/scale)^−shape), both positive.

use super::weibull::{log_power, solve_log_power};
use super::{slope_in_logs, Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;

pub struct LogLogistic;

impl Baseline for LogLogistic {
    fn about(&self) -> About {
        About {
            name: "llogis",
            formula: "1 / (1 + (x / scale)^-shape)",
            parameters: vec![
                (
                    Parameter::shape("shape"),
                    "the log-logistic's shape: its hazard has a peak if this is above 1",
                ),
                (Parameter::scale("scale"), "the scale of time, at which the log-logistic's cdf is 1/2"),
            ],
            identities: &[
                "oll(llogis(shape, scale), k) == llogis(k * shape, scale)",
                "marshall_olkin(llogis(shape, scale), k) == llogis(shape, scale * k^(1 / shape))",
            ],
            counterparts: &[
                "flexsurv::dllogis(x, shape = shape, scale = scale)",
                "actuar::dllogis(x, shape = shape, scale = scale)",
            ],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (logit, log_slope) = log_power(x, p[0], p[1]);
        Point::from_logit(logit, log_slope)
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        Some(solve_log_power(level.logit, p[0], p[1]))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: p[0], log_factor: -p[0] * p[1].ln(), last_hazard: 0.0 }
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(2)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        p[0] = slope_in_logs(points, |point| point.logit);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = point.x * (-point.logit / p[0]).exp();
    }
}
