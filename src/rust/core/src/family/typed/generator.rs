//! A generator whose cdf is a typed formula in G.

use super::validity::CheckedCurve;
use crate::family::baseline::Ends;
use crate::family::generator::{Generator, Powers};
use crate::family::parameter::{Parameter, Role};
use crate::family::point::Point;
use crate::graph::{Expr, Graph};
use std::sync::Arc;

/// A typed generator.
pub struct TypedGenerator(pub Arc<CheckedCurve>);

impl Generator for TypedGenerator {
    fn parameters(&self) -> Vec<Parameter> {
        self.0
            .parameters
            .iter()
            .map(|parameter| Parameter { role: Role::Shape, ..parameter.clone() })
            .collect()
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        self.0.at(g, p, true)
    }

    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_logit(self.0.inverse(f, p)))
    }

    /// Far out, the slope of the logit against G's is the power of each tail.
    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        let [[logit, lower], [_, upper]] = [0, 1].map(|end| self.0.probe(self.0.approach(end, p), p));
        let (lower, upper) = (Ends::round_power(Ends::limit_of(lower)), Ends::limit_of(upper));
        Powers { lower, log_factor: logit[0] - lower * self.0.approach(0, p)[0], upper }.of(inner)
    }

    fn fault(&self, p: &[f64]) -> Option<String> {
        self.0.fault(p).map(|fault| fault.to_string())
    }

    fn is_suspect(&self, p: &[f64]) -> bool {
        self.0.is_suspect(p)
    }

    fn has_corners(&self) -> bool {
        self.0.formula.is_piecewise()
    }

    fn at_infinity<'g>(&self, graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        self.0.at_infinity(graph.constant(0.0), p)
    }
}
