//! The odd log-logistic generator (Gleaton and Lynch 2006): F = G^alpha/(G^alpha + (1 − G)^alpha),
//! alpha > 0. It multiplies the logit by alpha.

use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;

pub struct OddLogLogistic;

impl Generator for OddLogLogistic {
    fn about(&self) -> About {
        About {
            name: "oll",
            formula: "G^alpha / (G^alpha + (1 - G)^alpha)",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the power of the odds: larger values thin both tails, and small ones can give two modes",
            )],
            identities: &[
                "oll(G, 1) == G",
                "oll(oll(G, a), b) == oll(G, a * b)",
                "oll(marshall_olkin(G, b), a) == marshall_olkin(oll(G, a), b^a)",
                "marshall_olkin(oll(G, a), b) == oll(marshall_olkin(G, b^(1 / a)), a)",
            ],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Point::from_logit(g.logit * p[0], g.log_slope + p[0].ln())
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_logit(f.logit * (1.0 / p[0])))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: p[0], log_factor: 0.0, upper: p[0] }.of(inner)
    }
}
