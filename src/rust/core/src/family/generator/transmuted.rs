//! The quadratic rank transmutation (Shaw and Buckley 2007): F = G·(1 + lambda(1 − G)), with lambda
//! in [−1, 1].
//!
//! With P = 1 + lambda and M = 1 − lambda, odds o become o(o + P)/(1 + M·o), where nothing cancels.

use super::{Generator, Powers};
use crate::family::{About, Ends, Parameter, Point, Range, Role};
use crate::graph::Expr;

/// P and M are each 0 or above 1e-16, so beyond this logit the map of logits is a straight line.
const STRAIGHT: f64 = 80.0;

const RANGE: Range = Range { lower_closed: true, upper_closed: true, ..Range::open(-1.0, 1.0) };

pub struct Transmuted;

/// `squared` if the tail on the side of `logit` is squared, as at one end of lambda's range; else 1.
fn stretch<'g>(logit: Expr<'g>, lambda: Expr<'g>, squared: f64) -> Expr<'g> {
    let [lower, upper] =
        [1.0 + lambda, 1.0 - lambda].map(|margin| margin.if_below(f64::MIN_POSITIVE, squared, 1.0));
    logit.if_below(0.0, lower, upper)
}

/// The logit within ±`limit`, and a function that adds what is left of it, stretched, to a result.
fn clipped<'g>(logit: Expr<'g>, limit: f64, stretch: Expr<'g>) -> (Expr<'g>, impl Fn(Expr<'g>) -> Expr<'g>) {
    let beyond = move |rare, usual| logit.neg_abs().if_rarely_below(-limit, rare, usual);
    let kept = beyond(logit.max(-limit).min(limit), logit);
    (kept, move |result| beyond(result + (logit - kept) * stretch, result))
}

impl Generator for Transmuted {
    fn about(&self) -> About {
        About {
            name: "transmuted",
            formula: "G * (1 + lambda * (1 - G))",
            parameters: vec![(
                Parameter::new("lambda", RANGE, Role::Shape, None),
                "the tilt: 1 gives the smaller of two lifetimes from `G`, and -1 the larger",
            )],
            identities: &[
                "transmuted(G, 0) == G",
                "transmuted(G, 1) == lehmann2(G, 2)",
                "transmuted(G, -1) == exponentiated(G, 2)",
            ],
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let (plus, minus) = (1.0 + p[0], 1.0 - p[0]);
        let (kept, extend) = clipped(g.logit, STRAIGHT, stretch(g.logit, p[0], 2.0));
        let odds = kept.exp();
        let (above, below) = (odds + plus, 1.0 + minus * odds);
        let logit = extend(kept + (above / below).ln());
        Point::from_logit(logit, g.log_slope + ((plus + minus * odds) * (1.0 + odds) / (above * below)).ln())
    }

    /// The positive root of o² + (P − M·O)o − O, where O is the odds of F.
    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let (kept, extend) = clipped(f.logit, 2.0 * STRAIGHT, stretch(f.logit, p[0], 0.5));
        let odds = kept.exp();
        let half = 0.5 * (1.0 + p[0]) - 0.5 * (1.0 - p[0]) * odds;
        Some(Point::at_logit(extend(half.positive_root(odds).ln())))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        let (lower, log_factor) = if p[0] > -1.0 { (1.0, p[0].ln_1p()) } else { (2.0, 0.0) };
        Powers { lower, log_factor, upper: if p[0] < 1.0 { 1.0 } else { 2.0 } }.of(inner)
    }
}
