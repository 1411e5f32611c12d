//! The odd Weibull generator (Bourguignon, Silva and Cordeiro 2014): F = 1 − exp(−beta·O^alpha), where O is the
//! odds G/(1 − G). Both are positive.

use super::transformed_hazard::from_log_hazard;
use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point};
use crate::graph::Expr;

pub struct OddWeibull;

impl Generator for OddWeibull {
    fn about(&self) -> About {
        About {
            name: "odd_weibull",
            formula: "1 - exp(-beta * (G / (1 - G))^alpha)",
            parameters: vec![
                (Parameter::shape("alpha"), "the shape of the Weibull distribution that the odds follow"),
                (Parameter::shape("beta"), "the factor on the hazard"),
            ],
            identities: &[
                "lehmann2(odd_weibull(G, a, b), k) == odd_weibull(G, a, k * b)",
                "odd_weibull(oll(G, k), a, b) == odd_weibull(G, k * a, b)",
                "odd_weibull(marshall_olkin(G, k), a, b) == odd_weibull(G, a, b * k^-a)",
                "odd_weibull(llogis(shape, scale), a, b) == weibull(a * shape, scale * b^(-1 / (a * shape)))",
                "odd_weibull(exp(rate), 1, b) == go(rate, b * rate)",
            ],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        from_log_hazard(p[0] * g.logit + p[1].ln(), g.log_slope + p[0].ln())
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_logit((f.upper.log_log - p[1].ln()) / p[0]))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: p[0], log_factor: p[1].ln(), upper: f64::INFINITY }.of(inner)
    }
}
