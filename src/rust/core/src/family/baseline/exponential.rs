//! The exponential: survival exp(−rate·x), rate > 0.

use super::{Baseline, CdfPoint, Ends, Placement};
use crate::family::{About, Parameter, Point, Tail};
use crate::graph::Expr;

pub struct Exponential;

impl Baseline for Exponential {
    fn about(&self) -> About {
        About {
            name: "exp",
            formula: "1 - exp(-rate * x)",
            parameters: vec![(Parameter::scale("rate"), "the hazard of the exponential, which is constant")],
            identities: &["lehmann2(exp(rate), k) == exp(k * rate)"],
            counterparts: &["stats::dexp(x, rate = rate)"],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Point::from_upper(Tail::new(-p[0] * x, p[0].ln() + x.ln(), p[0].ln(), -x.ln()))
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        let Tail { log_p, log_log, .. } = level.upper;
        Some(log_p.if_rarely_above(-1e-290, (log_log - p[0].ln()).exp(), log_p / -p[0]))
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: 1.0, log_factor: p[0].ln(), last_hazard: p[0] }
    }

    fn placement(&self) -> Placement {
        Placement::centre(0).exact(1)
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        p[0] = point.log_log().exp() / point.x;
    }
}
