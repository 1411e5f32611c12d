//! Chen's (2000) distribution: cumulative hazard lambda·(exp(x^beta) − 1), both positive. It is the modified
//! Weibull extension with a scale of 1.

use super::{Baseline, CdfPoint, Ends, Placement, WeibullExtension};
use crate::family::about::NOT_A_SCALE_FAMILY;
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;

/// exp(x^beta) must not overflow where the cdf is placed, nor lambda underflow.
const LARGEST_POWER: f64 = 600.0;

pub struct Chen;

/// The log of the cumulative hazard at lambda = 1.
fn log_growth(x: f64, beta: f64) -> f64 {
    let power = x.powf(beta);
    power + if power < f64::EPSILON { beta * x.ln() } else { (-(-power).exp_m1()).ln() }
}

impl Baseline for Chen {
    fn about(&self) -> About {
        About {
            name: "chen",
            formula: "1 - exp(lambda * (1 - exp(x^beta)))",
            parameters: vec![
                (
                    Parameter::shape("beta"),
                    "the shape: the hazard is a bathtub if this is below 1, and rises otherwise",
                ),
                (Parameter::scale("lambda"), "the factor on the hazard"),
            ],
            identities: &["chen(beta, lambda) == weibull_extension(lambda, 1, beta)"],
            note: NOT_A_SCALE_FAMILY,
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        WeibullExtension.at(x, &[p[1], x.constant(1.0), p[0]])
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        WeibullExtension.inverse(level, &[p[1], p[0].constant(1.0), p[0]])
    }

    fn ends(&self, p: &[f64]) -> Ends {
        WeibullExtension.ends(&[p[1], 1.0, p[0]])
    }

    fn placement(&self) -> Placement {
        Placement::both(0, 1).exact(1)
    }

    /// By bisection in the log of beta. The rise between the points is at least that of a Weibull of shape
    /// beta.
    fn spread(&self, [low, high]: [CdfPoint; 2], p: &mut [f64]) {
        let rise = high.log_log() - low.log_log();
        let mut above = rise / (high.x / low.x).ln();
        let mut below = 1e-6 * above;
        for _ in 0..30 {
            let beta = (below * above).sqrt();
            let fits = log_growth(high.x, beta) - log_growth(low.x, beta) < rise;
            *if fits && high.x.powf(beta) < LARGEST_POWER { &mut below } else { &mut above } = beta;
        }
        p[0] = below;
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[1] = (point.log_log() - log_growth(point.x, p[0])).exp();
    }
}
