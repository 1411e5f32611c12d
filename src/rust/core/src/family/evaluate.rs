//! Densities, cdfs and hazards at given points, and their derivatives.

use super::inputs::{any_varies, piece, with_parameters, Varying};
use super::point::Point;
use super::tree::Family;
use crate::graph::{Derivatives, Expr, Graph, Program};
use crate::math::dispatch::holds_for_all;
use crate::math::elementary::log1pexp;
use crate::math::jet::Jet;
use crate::math::special::jet_planes;
use std::sync::Arc;

/// Points are checked, and patched where need be, in pieces that are still in the cache.
pub(super) const PIECE: usize = 2048;

/// A function of a distribution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// f.
    Density,
    /// F.
    Cdf,
    /// 1 − F.
    Survival,
    /// f/(1 − F).
    Hazard,
    /// −log(1 − F).
    CumulativeHazard,
    /// f/F.
    ReversedHazard,
    /// F/(1 − F). Its log is the logit.
    Odds,
    /// The derivative of the logit, f/(F(1 − F)).
    LogitSlope,
}

/// Whether a number is given plainly or as its logarithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// The number.
    Plain,
    /// Its logarithm.
    Log,
}

impl Quantity {
    /// The formula of its logarithm.
    pub fn log_of(self, point: Point<'_>) -> Expr<'_> {
        match self {
            Self::Density => point.log_pdf,
            Self::Cdf => point.lower.log_p,
            Self::Survival => point.upper.log_p,
            Self::Hazard => point.upper.log_rate,
            Self::CumulativeHazard => point.upper.log_log,
            Self::ReversedHazard => point.lower.log_rate,
            Self::Odds => point.logit,
            Self::LogitSlope => point.log_slope,
        }
    }

    fn of(self, point: Point<'_>, scale: Scale) -> Expr<'_> {
        match (self, scale) {
            (_, Scale::Log) => self.log_of(point),
            (Self::CumulativeHazard, Scale::Plain) => -point.upper.log_p,
            (Self::Cdf, Scale::Plain) => point.lower.p,
            (Self::Survival, Scale::Plain) => point.upper.p,
            (_, Scale::Plain) => self.log_of(point).exp(),
        }
    }
}

/// The ends of the interval in which a formula holds.
pub(super) enum Inside<'a> {
    /// They are the same for all parameters.
    Fixed([f64; 2]),
    /// They are this function of the parameters.
    Moving(&'a dyn Fn(&[f64]) -> [f64; 2]),
}

impl Family {
    /// Writes `quantity` at each x. `x` and each slice in `parameters` have the length of `out`, or
    /// length 1. At and beyond the ends of the support the result is the limit; for NaN or a
    /// parameter out of range it is NaN.
    pub fn evaluate(
        &self,
        quantity: Quantity,
        scale: Scale,
        x: &[f64],
        parameters: &[&[f64]],
        out: &mut [f64],
    ) {
        let program = |varying| self.value_program(quantity, scale, varying);
        self.evaluate_by(program, (quantity, scale), x, parameters, out);
    }

    fn evaluate_by(
        &self,
        program: impl Fn(Varying) -> Arc<Program>,
        (quantity, scale): (Quantity, Scale),
        x: &[f64],
        parameters: &[&[f64]],
        out: &mut [f64],
    ) {
        let compute =
            |inputs: &[&[f64]], out: &mut [f64]| program(Varying::of(&inputs[1..])).map(inputs, &mut [out]);
        let limit = |x: f64, p: &[f64]| {
            let log = self.log_limit(quantity, x, p);
            if scale == Scale::Log {
                log
            } else {
                log.exp()
            }
        };
        let ends = |p: &[f64]| self.support_at(p);
        let inside =
            if self.has_moving_support() { Inside::Moving(&ends) } else { Inside::Fixed(self.domain()) };
        self.guarded(x, parameters, out, inside, compute, limit);
    }

    /// The program behind [`evaluate`](Self::evaluate), where these parameters vary by point.
    pub fn value_program(&self, quantity: Quantity, scale: Scale, varying: Varying) -> Arc<Program> {
        let key = ("value", 2 * quantity as usize + scale as usize);
        self.program_with(key, 1, varying, |graph, p| vec![quantity.of(self.at(graph.input(0), p), scale)])
    }

    /// Writes the derivative in x of the log of `quantity`, at points strictly inside the support.
    pub fn slope(&self, quantity: Quantity, x: &[f64], p: &[f64], out: &mut [f64]) {
        let program = self.program(("slope", quantity as usize), 1, |graph, p| {
            let x = graph.input(0);
            Derivatives::new(graph, &[x]).gradient(quantity.log_of(self.at(x, p)))
        });
        program.map(&with_parameters(&[x], p), &mut [out]);
    }

    /// Writes the derivatives of the log of `quantity` by each parameter, one slice of `out` each,
    /// at points strictly inside the support.
    pub fn gradient(&self, quantity: Quantity, x: &[f64], p: &[f64], out: &mut [&mut [f64]]) {
        let program = self.program(("gradient", quantity as usize), 1, |graph, inputs| {
            self.natural_gradient(graph, inputs, |p| quantity.log_of(self.at(graph.input(0), p)))
        });
        program.map(&with_parameters(&[x], p), out);
    }

    /// The derivatives of the log of the mass at infinity by each parameter.
    pub fn scores_at_infinity(&self, p: &[f64]) -> Vec<f64> {
        let program = self.program(("scores at infinity", 0), 1, |graph, inputs| {
            let log_mass =
                |p: &[_]| self.at_infinity(graph, p).map_or(graph.constant(0.0), |end| end.upper.log_p);
            self.natural_gradient(graph, inputs, log_mass)
        });
        let mut scores = vec![0.0; p.len()];
        program.map(&with_parameters(&[&[0.0]], p), &mut scores.chunks_mut(1).collect::<Vec<_>>());
        scores
    }

    /// The formulas of the derivatives of `function` by the parameters themselves, not by their logs.
    fn natural_gradient<'g>(
        &self,
        graph: &'g Graph,
        inputs: &[Expr<'g>],
        function: impl Fn(&[Expr<'g>]) -> Expr<'g>,
    ) -> Vec<Expr<'g>> {
        let (variables, p) = self.variables(inputs);
        let gradient = Derivatives::new(graph, &variables).gradient(function(&p));
        let natural = gradient.into_iter().zip(inputs).zip(self.parameters());
        natural
            .map(|((slope, &input), parameter)| if parameter.is_positive() { slope / input } else { slope })
            .collect()
    }

    /// The log of `quantity` at each x strictly inside the support, with its derivatives by the
    /// [variables](Self::variables).
    pub fn jets(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<Jet> {
        let program = self.program(("jets", quantity as usize), 1, |graph, inputs| {
            let (variables, p) = self.variables(inputs);
            let log = quantity.log_of(self.at(graph.input(0), &p));
            Derivatives::new(graph, &variables).weighted_jet(log, graph.constant(1.0))
        });
        let mut planes = vec![0.0; x.len() * jet_planes(p.len())];
        program.map(&with_parameters(&[x], p), &mut planes.chunks_mut(x.len().max(1)).collect::<Vec<_>>());
        (0..x.len()).map(|i| Jet::from_planes(p.len(), |plane| planes[plane * x.len() + i])).collect()
    }

    /// The log of `quantity` at each x, for one set of parameters.
    pub fn logs(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<f64> {
        let mut logs = vec![0.0; x.len()];
        self.evaluate(quantity, Scale::Log, x, &with_parameters(&[], p), &mut logs);
        logs
    }

    /// The same for a search. Integrals are then left with the digits that its objective has, and are NaN
    /// where that is. To find the last ones would take longer than the search does.
    pub fn logs_in_search(&self, quantity: Quantity, x: &[f64], p: &[f64]) -> Vec<f64> {
        if !self.baseline().part.is_integrated() {
            return self.logs(quantity, x, p);
        }
        let program = |_| {
            self.program(("value in search", quantity as usize), 1, |graph, inputs| {
                vec![quantity.log_of(self.at(graph.input(0), &self.variables(inputs).1))]
            })
        };
        let mut logs = vec![0.0; x.len()];
        self.evaluate_by(program, (quantity, Scale::Log), x, &with_parameters(&[], p), &mut logs);
        logs
    }

    /// Runs `compute` on pieces of the points and parameters, then overwrites the results for
    /// points not strictly `inside` with `limit`, and for invalid input with NaN.
    pub(super) fn guarded(
        &self,
        points: &[f64],
        parameters: &[&[f64]],
        out: &mut [f64],
        inside: Inside,
        compute: impl Fn(&[&[f64]], &mut [f64]),
        limit: impl Fn(f64, &[f64]) -> f64,
    ) {
        let shared_ends = match inside {
            Inside::Fixed(ends) => Some(ends),
            Inside::Moving(_) if any_varies(parameters) => None,
            Inside::Moving(ends) => Some(ends(&parameters.concat())),
        };
        let is_within = |[lower, upper]: [f64; 2], x: f64| (x > lower) & (x < upper);
        let mut inputs = Vec::with_capacity(1 + parameters.len());
        for (number, out) in out.chunks_mut(PIECE).enumerate() {
            inputs.clear();
            inputs.extend(
                [points].iter().chain(parameters).map(|column| piece(column, number * PIECE, out.len())),
            );
            let mut ranges = self.parameters().iter().zip(&inputs[1..]);
            if !ranges
                .clone()
                .any(|(parameter, values)| matches!(values, [p] if !parameter.range.contains(*p)))
            {
                compute(&inputs, out);
            }
            let valid = ranges
                .all(|(parameter, values)| holds_for_all(values, |p| parameter.range.contains(p)))
                && (self.baseline().part.combination().is_none()
                    || (!any_varies(parameters) && self.accepts(&parameters.concat())));
            if valid && shared_ends.is_some_and(|ends| holds_for_all(inputs[0], |x| is_within(ends, x))) {
                continue;
            }
            let mut row = Vec::new();
            for (i, result) in out.iter_mut().enumerate() {
                row.clear();
                row.extend(inputs.iter().map(|column| piece(column, i, 1)[0]));
                let ends = || match (shared_ends, &inside) {
                    (None, Inside::Moving(ends)) => ends(&row[1..]),
                    (ends, _) => ends.unwrap_or_default(),
                };
                if row[0].is_nan() || !(valid || self.accepts(&row[1..])) {
                    *result = f64::NAN;
                } else if !is_within(ends(), row[0]) {
                    *result = limit(row[0], &row[1..]);
                }
            }
        }
    }

    /// The log of `quantity` at or beyond an end of the support.
    fn log_limit(&self, quantity: Quantity, x: f64, p: &[f64]) -> f64 {
        use Quantity::{Cdf, CumulativeHazard, Density, Hazard, LogitSlope, Odds, ReversedHazard, Survival};
        let [lower, upper] = self.support_at(p);
        if x > lower {
            let logit = self.last_logit(p);
            return match quantity {
                Cdf => 0.0 - log1pexp(-logit),
                Survival => -log1pexp(logit),
                CumulativeHazard => log1pexp(logit).ln(),
                Odds => logit,
                Hazard | LogitSlope if upper < f64::INFINITY && logit == f64::INFINITY => f64::INFINITY,
                Hazard | LogitSlope => self.ends(p).last_hazard.ln(),
                Density if x == upper && upper.is_finite() => self.log_density_at_end(1, p),
                Density | ReversedHazard => f64::NEG_INFINITY,
            };
        }
        let is_away_from_zero =
            self.baseline().part.domain()[0].is_normal() || (self.has_typed_ends() && lower.is_normal());
        match quantity {
            Survival => 0.0,
            ReversedHazard | LogitSlope if x == lower => f64::INFINITY,
            ReversedHazard | LogitSlope => f64::NAN,
            // Doubles come too little near to an end other than 0 for the cdf to show its power.
            Density | Hazard if x == lower && is_away_from_zero => self.log_density_at_end(0, p),
            Density | Hazard if x == lower && lower.is_finite() => {
                let ends = self.ends(p);
                // A product of shapes that is meant to be 1 may have been rounded.
                if (ends.power - 1.0).abs() <= f64::EPSILON {
                    ends.log_factor
                } else {
                    (1.0 - ends.power) * f64::INFINITY
                }
            }
            Density | Hazard | Cdf | CumulativeHazard | Odds => f64::NEG_INFINITY,
        }
    }
}
