//! Lehmann's (1953) two alternatives: F = G^alpha, and 1 − F = (1 − G)^alpha, with alpha > 0.

use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;

pub struct Exponentiated;

impl Generator for Exponentiated {
    fn about(&self) -> About {
        About {
            name: "exponentiated",
            formula: "G^alpha",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the power of the cdf: larger values thin the lower tail",
            )],
            identities: &[
                "exponentiated(G, 1) == G",
                "exponentiated(exponentiated(G, a), b) == exponentiated(G, a * b)",
            ],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        g.raised_to(p[0])
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(f.raised_to(1.0 / p[0]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: p[0], log_factor: 0.0, upper: 1.0 }.of(inner)
    }
}

pub struct ProportionalHazards;

impl Generator for ProportionalHazards {
    fn about(&self) -> About {
        About {
            name: "lehmann2",
            formula: "1 - (1 - G)^alpha",
            parameters: vec![(
                Parameter::shape("alpha"),
                "the factor on the hazard: larger values thin the upper tail",
            )],
            identities: &["lehmann2(G, 1) == G", "lehmann2(lehmann2(G, a), b) == lehmann2(G, a * b)"],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        g.survival_raised_to(p[0])
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(f.survival_raised_to(1.0 / p[0]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: p[0].ln(), upper: p[0] }.of(inner)
    }
}
