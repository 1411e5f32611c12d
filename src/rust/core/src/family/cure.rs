//! The mixture cure model (Boag 1949; Berkson and Gage 1952): 1 − F = cure + (1 − cure)(1 − G), with cure in
//! [0, 1). That share of the population never fails.

use super::about::About;
use super::baseline::Ends;
use super::generator::{Generator, Powers};
use super::parameter::{Parameter, Range, Role};
use super::point::Point;
use crate::graph::{Expr, Graph};

const RANGE: Range = Range { lower_closed: true, ..Range::open(0.0, 1.0) };

pub struct Cure;

impl Generator for Cure {
    fn about(&self) -> About {
        About {
            name: "cure",
            formula: "(1 - cure) * G",
            parameters: vec![(Parameter::new("cure", RANGE, Role::Shape, None), "the share who never fail")],
            identities: &["cure(G, 0) == G", "cure(cure(G, a), b) == cure(G, 1 - (1 - a) * (1 - b))"],
            note: "The cdf ends below 1: quantiles beyond that level, and the mean, are `Inf`.",
            ..About::default()
        }
    }

    fn apply<'g>(&self, g: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        let log_susceptible = (-p[0]).ln_1p();
        // Those who have yet to fail. The floor keeps −∞ from meeting the log of a cure fraction of 0.
        let log_waiting = (log_susceptible + g.upper.log_p).max(f64::MIN);
        let log_sf = log_waiting.ln_exp_plus(p[0]);
        let log_share = g.upper.log_p.if_rarely_below(
            f64::MIN,
            p[0].if_below(f64::MIN_POSITIVE, 0.0, g.upper.log_p),
            log_waiting - log_sf,
        );
        let lower = [log_susceptible + g.lower.log_p, g.lower.log_rate];
        Point::from_smaller_tail(lower, [log_sf, g.upper.log_rate.ln_times(log_share)])
            .with_log_pdf(log_susceptible + g.log_pdf)
    }

    /// The odds of G are F/(1 − F − cure), and infinite where nobody is left to fail.
    fn undo<'g>(&self, f: Point<'g>, p: &[Expr<'g>]) -> Option<Point<'g>> {
        let log_cured_share = p[0].if_below(f64::MIN_POSITIVE, f64::NEG_INFINITY, p[0].ln() - f.upper.log_p);
        Some(Point::at_logit(f.logit - log_cured_share.min(0.0).ln_1m_exp()))
    }

    fn ends(&self, inner: Ends, p: &[f64]) -> Ends {
        Powers { lower: 1.0, log_factor: (-p[0]).ln_1p(), upper: 1.0 }.of(inner)
    }

    fn at_infinity<'g>(&self, _graph: &'g Graph, p: &[Expr<'g>]) -> Option<Point<'g>> {
        Some(Point::at_probability(p[0]).mirrored())
    }

    fn cure_fraction(&self) -> Option<usize> {
        Some(0)
    }
}
