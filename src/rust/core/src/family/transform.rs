//! Transforms of x: a lifetime T₀ becomes T = a + b·T₀, with b > 0.

use super::about::About;
use super::baseline::Ends;
use super::parameter::{Parameter, Range, Role};
use crate::graph::Expr;

/// x = intercept + e^log_slope × x₀.
#[derive(Clone, Copy)]
pub struct Line {
    intercept: f64,
    log_slope: f64,
}

impl Line {
    /// x, for x₀.
    pub fn at(self, inner: f64) -> f64 {
        self.intercept + self.log_slope.exp() * inner
    }

    /// x₀, for x.
    pub fn solve(self, x: f64) -> f64 {
        (x - self.intercept) * (-self.log_slope).exp()
    }

    /// The behaviour of x at the ends of its support, given that of x₀.
    pub fn ends(self, inner: Ends) -> Ends {
        if self.log_slope == 0.0 {
            return inner;
        }
        let log_factor = inner.log_factor - inner.power * self.log_slope;
        Ends { log_factor, last_hazard: inner.last_hazard * (-self.log_slope).exp(), ..inner }
    }
}

/// A rising linear map of x. In every method `p` holds its parameters, in order.
pub trait Transform: Send + Sync {
    /// Its name, parameters, special cases and help. Its formula is the x₀ at which the cdf beneath is taken.
    fn about(&self) -> About;

    /// Its parameters.
    fn parameters(&self) -> Vec<Parameter> {
        self.about().into_parameters()
    }

    /// The map.
    fn line(&self, p: &[f64]) -> Line;

    /// The formula of x, for x₀.
    fn apply<'g>(&self, inner: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g>;

    /// The formula of x₀, for x, and the log of its derivative.
    fn undo<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> (Expr<'g>, Expr<'g>);

    /// The interval that x can lie in, for any parameters, if x₀ lies in `inner`.
    fn domain(&self, inner: [f64; 2]) -> [f64; 2];

    /// The position of its parameter that is the intercept.
    fn threshold(&self) -> Option<usize> {
        None
    }
}

/// T = shift + T₀, for any real shift.
pub struct Shift;

impl Transform for Shift {
    fn about(&self) -> About {
        About {
            name: "shift",
            formula: "x - shift",
            parameters: vec![(
                Parameter::new("shift", Range::REAL, Role::Location, None),
                "the threshold, which is added to every lifetime",
            )],
            identities: &["shift(G, 0) == G", "shift(shift(G, a), b) == shift(G, a + b)"],
            ..About::default()
        }
    }

    fn line(&self, p: &[f64]) -> Line {
        Line { intercept: p[0], log_slope: 0.0 }
    }

    fn apply<'g>(&self, inner: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g> {
        p[0] + inner
    }

    fn undo<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> (Expr<'g>, Expr<'g>) {
        (x - p[0], x.constant(0.0))
    }

    fn domain(&self, _: [f64; 2]) -> [f64; 2] {
        [f64::NEG_INFINITY, f64::INFINITY]
    }

    fn threshold(&self) -> Option<usize> {
        Some(0)
    }
}

/// T = e^eta·T₀: accelerated failure time.
pub struct Acceleration;

impl Transform for Acceleration {
    fn about(&self) -> About {
        About { name: "aft", ..About::default() }
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::linear_predictor()]
    }

    fn line(&self, p: &[f64]) -> Line {
        Line { intercept: 0.0, log_slope: p[0] }
    }

    fn apply<'g>(&self, inner: Expr<'g>, p: &[Expr<'g>]) -> Expr<'g> {
        p[0].exp() * inner
    }

    fn undo<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> (Expr<'g>, Expr<'g>) {
        (x * (-p[0]).exp(), -p[0])
    }

    fn domain(&self, [lower, upper]: [f64; 2]) -> [f64; 2] {
        [if lower < 0.0 { f64::NEG_INFINITY } else { 0.0 }, if upper > 0.0 { f64::INFINITY } else { 0.0 }]
    }
}
