//! The fatigue life of Birnbaum and Saunders (1969): cdf Φ((√(x/scale) − √(scale/x))/shape), both positive.

use super::normal::{at_score, score};
use super::{Baseline, CdfPoint, Ends, Lognormal, Placement};
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;
use crate::math::special;
use std::f64::consts::LN_2;
use std::sync::Arc;

pub struct BirnbaumSaunders;

impl Baseline for BirnbaumSaunders {
    fn about(&self) -> About {
        About {
            name: "bisa",
            formula: "pnorm((sqrt(x / scale) - sqrt(scale / x)) / shape)",
            parameters: vec![
                (Parameter::scale("scale"), "the median"),
                (Parameter::shape("shape"), "the spread: if small, about the coefficient of variation"),
            ],
            counterparts: &[
                "VGAM::dbisa(x, scale = scale, shape = shape)",
                "extraDistr::dfatigue(x, alpha = shape, beta = scale)",
            ],
            ..About::default()
        }
    }

    /// With u = log(x/scale), the score is 2·sinh(u/2)/shape.
    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let u = x.ln_ratio(p[0]);
        let log_cosh = 0.5 * u + (-u).ln_1p_exp() - LN_2;
        at_score(((0.5 * u).exp_m1() - (-0.5 * u).exp_m1()) / p[1], log_cosh - p[1].ln() - x.ln())
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        let z = level.logit.inverse_cdf(Arc::new(special::Normal), &[]);
        let root = (-0.5 * p[1] * z).positive_root(z.constant(1.0));
        Some(p[0] * root * root)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard: 0.5 / (p[0] * p[1] * p[1]) }
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0).exact(1)
    }

    /// Exactly if the median lies between the points, and else as for the lognormal that it resembles.
    fn spread(&self, points @ [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        let (ratio, below, above) = ((high.x / low.x).sqrt(), -score(low), score(high));
        p[1] = match below >= 0.0 && above >= 0.0 {
            true => (ratio - 1.0 / ratio) / ((above + below * ratio) * (above + below / ratio)).sqrt(),
            false => Lognormal::sdlog_for(points),
        };
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = point.x * (-2.0 * (0.5 * p[1] * score(point)).asinh()).exp();
    }
}
