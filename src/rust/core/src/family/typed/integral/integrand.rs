//! A typed hazard or density at a point, by the quickest way that keeps its digits.

use crate::family::inputs::piece;
use crate::family::parameter::Parameter;
use crate::family::typed::bounded::Bounded;
use crate::family::typed::formula::Formula;
use crate::family::typed::limits::Limits;
use crate::family::typed::nodes::sign_between;
use crate::family::typed::number::Number;
use crate::family::typed::precise::{Evaluator, Output};
use crate::family::typed::signed::Signed;
use crate::graph::{Expr, Graph};
use crate::math::running::Effort;
use std::sync::Arc;

/// A log that has suffered more roundings than this, for its size, is computed as an offset from a limit too.
const MOST_ROUNDINGS: f64 = 500.0;

/// The size of log beyond which its error is judged as if it were no larger, so that a 0 from cancellation is
/// not taken for exact.
const LARGEST_LOG: f64 = 1e300;

/// The error, for its size, that a log must have to be computed in many bits, and that it may have
/// afterwards.
const IMPROVED: f64 = 3e-13;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub(in crate::family::typed) enum Precision {
    /// Doubles, the formula as it is typed, no bounds on its rounding, and coarse panels: enough to place a
    /// cdf.
    Rough,
    /// Doubles, and the formula as it is typed.
    Direct,
    /// Doubles, with offsets from the limits where those keep more digits.
    Doubles,
    /// Many bits wherever doubles have lost their digits, and finer panels. It alone has no derivatives.
    ManyBits,
}

impl Precision {
    /// Kinks and oscillations take some hundreds of panels. A first attempt gives up sooner.
    pub(super) fn effort(self) -> Effort {
        match self {
            Self::Rough => Effort { tolerance: 1e-7, panels: 20 },
            Self::Direct => Effort { tolerance: 1e-12, panels: 60 },
            Self::Doubles => Effort { tolerance: 1e-12, panels: 600 },
            Self::ManyBits => Effort { tolerance: 2e-14, panels: 600 },
        }
    }
}

pub(in crate::family::typed) struct Integrand {
    pub formula: Arc<Formula>,
    pub parameters: Vec<Parameter>,
    pub limits: Vec<Limits>,
}

impl Integrand {
    /// Its value, of which the logarithm and the sign are as good as the `precision` allows. `distances` are
    /// x less the ends of the support, where they are known better than x.
    pub fn at<'g>(
        &self,
        x: Number<'g>,
        distances: [Option<Number<'g>>; 2],
        p: &[Expr<'g>],
        precision: Precision,
    ) -> Number<'g> {
        let numbers = self.formula.numbers([x; 2], &self.parameters, p);
        let (direct, error) =
            (numbers[self.formula.root()], |value: Signed<'g>| value.log.error.min(f64::INFINITY));
        let size = |value: Signed<'g>| 1.0 + value.log.value.abs().min(LARGEST_LOG);
        let offsets = self
            .limits
            .iter()
            .filter_map(|limits| limits.tail(&self.formula, &numbers, distances[limits.end]));
        let offsets = offsets.take(if precision <= Precision::Direct { 0 } else { self.limits.len() });
        let best = offsets.fold(direct.value, |best, other| {
            Signed::choose(|a, b| error(other.value).if_below(error(best), a, b), other.value, best)
        });
        let is_lost = |rare, usual| {
            (MOST_ROUNDINGS * size(direct.value)).if_rarely_below(error(direct.value), rare, usual)
        };
        let mut value = if best.log.value.is_same(direct.value.log.value) {
            best
        } else {
            Signed::choose(is_lost, best, direct.value)
        };
        if precision == Precision::ManyBits {
            let log = self.in_many_bits(x.value.plain.value, p, error(value) * f64::EPSILON / size(value));
            let improved = Signed::positive(Bounded {
                value: log,
                error: log.constant(IMPROVED / f64::EPSILON) + log.abs(),
            });
            value = Signed::choose(|a, b| log.if_below(f64::INFINITY, a, b), improved, value);
        }
        Number { value, ..direct }
    }

    /// Whether offsets from the limits can keep digits that the formula as typed loses.
    pub fn has_offsets(&self) -> bool {
        let graph = Graph::new(false);
        let p = graph.inputs(1..=self.parameters.len());
        let x =
            Signed::from_plain(Bounded::exact(graph.input(0)), sign_between(self.formula.variable.domain()));
        let numbers = self.formula.numbers([Number::new(x, None, None); 2], &self.parameters, &p);
        self.limits.iter().any(|limits| limits.tail(&self.formula, &numbers, None).is_some())
    }

    /// The log of a value, which is NaN if that is negative, and exactly −∞ if it is 0.
    pub fn log_of(value: Signed<'_>) -> Bounded<'_> {
        let is_zero = |rare, usual| value.log.value.if_below(f64::MIN, rare, usual);
        Bounded::choose(is_zero, value.log.constant(f64::NEG_INFINITY), value.ln())
    }

    /// The log of its value where doubles have this `doubt` and many bits do better; NaN elsewhere.
    fn in_many_bits<'g>(&self, x: Expr<'g>, p: &[Expr<'g>], doubt: Expr<'g>) -> Expr<'g> {
        let formula = Arc::clone(&self.formula);
        let improve = move |doubts: &[f64], inputs: &[&[f64]], out: &mut [f64]| {
            let mut evaluator = Evaluator::new(&formula);
            for (i, (out, &doubt)) in out.iter_mut().zip(doubts).enumerate() {
                let row: Vec<f64> = inputs.iter().map(|column| piece(column, i, 1)[0]).collect();
                let is_wanted =
                    doubt > IMPROVED && row[0].is_normal() && row.iter().all(|value| value.is_finite());
                let found = is_wanted.then(|| evaluator.find(Output::LogIntegrand, row[0], &row[1..]));
                *out = found
                    .filter(|(log, error)| *error < IMPROVED * (1.0 + log.abs()))
                    .map_or(f64::NAN, |found| found.0);
            }
        };
        doubt.call(improve, &[&[x], p].concat())
    }
}
