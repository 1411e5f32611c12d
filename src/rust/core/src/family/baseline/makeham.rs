//! The Gompertz–Makeham (Makeham 1860): hazard b·exp(ax) + lambda, with a ≥ 0, b > 0, lambda ≥ 0.

use super::linear_hazard::{from_mean_hazard, rest_of_hazard};
use super::{Ageing, Baseline, CdfPoint, Ends, Gompertz, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;

pub struct Makeham;

impl Baseline for Makeham {
    fn about(&self) -> About {
        About {
            name: "gomak",
            formula: "1 - exp(-lambda * x - (b / a) * (exp(a * x) - 1))",
            parameters: vec![
                (
                    Parameter::added_rate("a"),
                    "the rate of ageing: the part of the hazard that grows doubles every `log(2) / a`",
                ),
                (Parameter::scale("b"), "the part of the hazard that grows, at 0"),
                (Parameter::added_rate("lambda"), "the part of the hazard that is the same at every age"),
            ],
            identities: &[
                "gomak(a, b, 0) == go(a, b)",
                "gomak(0, b, lambda) == exp(b + lambda)",
                "lehmann2(gomak(a, b, lambda), k) == gomak(a, k * b, k * lambda)",
            ],
            counterparts: &["VGAM::dmakeham(x, scale = a, shape = b, epsilon = lambda)"],
            note: "The hazard is `b * exp(a * x) + lambda`.",
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let ageing = Gompertz::tail(x, Ageing::non_negative(p[0]), p[1], p[1].ln());
        let log_mean = ageing.log_rate - (ageing.log_log_slope + x.ln());
        from_mean_hazard(x, ageing.log_rate.ln_exp_plus(p[2]), log_mean.ln_exp_plus(p[2]))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Gompertz.ends(&[p[0], p[1] + p[2]])
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(1)
    }

    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        p[0] = Gompertz::shape_for(low.x, high.x, rest_of_hazard(high, p[2]) - rest_of_hazard(low, p[2]));
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = Gompertz::rate_for(point.x, rest_of_hazard(point, p[2]), p[0]);
    }
}
