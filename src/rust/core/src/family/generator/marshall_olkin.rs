//! The generator of Marshall and Olkin (1997): F = G/(1 − (1 − beta)(1 − G)), beta > 0. It divides
//! the odds by beta.

use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;

pub struct MarshallOlkin;

impl Generator for MarshallOlkin {
    fn about(&self) -> About {
        About {
            name: "marshall_olkin",
            formula: "G / (1 - (1 - beta) * (1 - G))",
            parameters: vec![(Parameter::shape("beta"), "the factor on the odds of survival")],
            identities: &[
                "marshall_olkin(G, 1) == G",
                "marshall_olkin(marshall_olkin(G, a), b) == marshall_olkin(G, a * b)",
            ],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        Point::from_logit(g.logit - p[0].ln(), g.log_slope)
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(self.apply(f, &[1.0 / p[0]]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: -p[0].ln(), upper: 1.0 }.of(inner)
    }
}
