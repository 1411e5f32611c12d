//! Quantiles: each generator is undone from the outside in, and then the baseline.

use super::evaluate::Inside;
use super::inputs::Varying;
use super::point::Point;
use super::solve::Numerical;
use super::tree::Family;
use crate::graph::{Expr, Program};
use std::sync::Arc;

/// How the level of a quantile is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    /// As F.
    Cdf,
    /// As 1 − F.
    Survival,
    /// As log F.
    LogCdf,
    /// As log(1 − F).
    LogSurvival,
    /// As log(F/(1 − F)).
    Logit,
}

impl Level {
    /// The level that R's `lower.tail` and `log.p` describe.
    pub fn new(lower_tail: bool, log: bool) -> Self {
        match (lower_tail, log) {
            (true, false) => Self::Cdf,
            (false, false) => Self::Survival,
            (true, true) => Self::LogCdf,
            (false, true) => Self::LogSurvival,
        }
    }

    /// Its values at the lower and at the upper end of the support.
    fn ends(self) -> (f64, f64) {
        match self {
            Self::Cdf => (0.0, 1.0),
            Self::Survival => (1.0, 0.0),
            Self::LogCdf => (f64::NEG_INFINITY, 0.0),
            Self::LogSurvival => (0.0, f64::NEG_INFINITY),
            Self::Logit => (f64::NEG_INFINITY, f64::INFINITY),
        }
    }

    fn point(self, value: Expr<'_>) -> Point<'_> {
        match self {
            Self::Cdf => Point::at_probability(value),
            Self::Survival => Point::at_probability(value).mirrored(),
            Self::LogCdf => Point::at_log_probability(value),
            Self::LogSurvival => Point::at_log_probability(value).mirrored(),
            Self::Logit => Point::at_logit(value),
        }
    }
}

impl Family {
    /// Writes the quantile at each of `levels`. Lengths are as for [`evaluate`](Self::evaluate). The
    /// two extreme levels give the ends of the support, one that the cdf never reaches gives ∞, and an
    /// impossible one gives NaN.
    pub fn quantile(&self, level: Level, levels: &[f64], parameters: &[&[f64]], out: &mut [f64]) {
        let compute = |inputs: &[&[f64]], out: &mut [f64]| {
            self.quantile_program(level, Varying::of(&inputs[1..])).map(inputs, &mut [out]);
        };
        let (first, last) = level.ends();
        let limit = |value: f64, p: &[f64]| match value {
            _ if value == first => self.support_at(p)[0],
            _ if value == last && self.last_logit(p) == f64::INFINITY => self.support_at(p)[1],
            _ if value == last => f64::INFINITY,
            _ => f64::NAN,
        };
        self.guarded(
            levels,
            parameters,
            out,
            Inside::Fixed([first.min(last), first.max(last)]),
            compute,
            limit,
        );
    }

    /// The program behind [`quantile`](Self::quantile), where these parameters vary by point.
    pub fn quantile_program(&self, level: Level, varying: Varying) -> Arc<Program> {
        self.program_with(("quantile", level as usize), 1, varying, |graph, p| {
            let wanted = level.point(graph.input(0));
            let inner =
                self.baseline_quantile(self.baseline_level(wanted, p), &self.baseline().expressions(p));
            let x =
                self.transforms().iter().fold(inner, |x, stage| stage.part.apply(x, &stage.expressions(p)));
            vec![self.at_infinity(graph, p).map_or(x, |end| {
                // A logit that has overflowed is not beyond an end that is infinite too.
                wanted.logit.min(f64::MAX).if_below(end.logit, x, f64::INFINITY)
            })]
        })
    }

    /// The point at which the baseline, with its own parameters `p`, has this level.
    fn baseline_quantile<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Expr<'g> {
        let baseline = &self.baseline().part;
        baseline.inverse(level, p).unwrap_or_else(|| {
            // The log of the cumulative hazard is straight against log x in the lower tail.
            let solver = Numerical::new(baseline.domain(), p.len(), |x, p| {
                let tail = baseline.at(x, p).upper;
                [tail.log_log, tail.log_log_slope]
            });
            solver.root_of(level.upper.log_log, p)
        })
    }

    /// The level of the baseline at which the family has this level.
    pub(super) fn baseline_level<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Point<'g> {
        self.generators().iter().rev().fold(level, |level, stage| {
            let p = stage.expressions(p);
            stage.part.undo(level, &p).unwrap_or_else(|| {
                let solver = Numerical::new([f64::NEG_INFINITY, f64::INFINITY], p.len(), |logit, p| {
                    let f = stage.part.apply(Point::at_logit(logit), p);
                    [f.logit, f.log_slope]
                });
                Point::at_logit(solver.root_of(level.logit, &p))
            })
        })
    }
}
