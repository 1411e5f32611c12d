//! The integral over one stretch, as a routine that the graph can call and differentiate.

use super::integrand::{Integrand, Precision};
use super::many_bits::Allowance;
use super::stretch::Stretch;
use crate::family::inputs::{piece, with_parameters};
use crate::graph::{Derivatives, Expr, Program};
use crate::math::running::{integrate, LogIntegrand, NEGATIVE};
use crate::math::special::LogitCdf;
use std::sync::{Arc, OnceLock};

/// A value shows its sign if its relative error is below this.
const SIGNIFICANT: f64 = 0.1;

/// The roundings that a log is taken to have suffered where they are not counted.
const TYPICAL_ROUNDINGS: f64 = 16.0;

/// The error, for the size of its log, up to which an integral of the formula as typed stands; and a rough
/// one.
const ENOUGH: f64 = 1e-11;
const ENOUGH_TO_PLACE: f64 = 1e-5;

/// The integrand over one stretch, as a function of its coordinate and the parameters. Each program is
/// compiled when it is first needed.
pub(super) struct StretchIntegrand {
    integrand: Arc<Integrand>,
    position: usize,
    has_offsets: bool,
    /// For each [`Precision`].
    values: [OnceLock<Program>; 4],
    jets: [OnceLock<Program>; 4],
    peaks: OnceLock<Program>,
}

impl StretchIntegrand {
    pub fn new(integrand: &Arc<Integrand>, position: usize, has_offsets: bool) -> Self {
        let (values, jets, peaks) = Default::default();
        Self { integrand: Arc::clone(integrand), position, has_offsets, values, jets, peaks }
    }

    fn program(&self, build: impl for<'g> Fn(Expr<'g>, &[Expr<'g>]) -> Vec<Expr<'g>>) -> Program {
        Program::compile(1, |graph| {
            let p = graph.inputs(1..=self.integrand.parameters.len());
            build(graph.input(0), &p)
        })
    }

    fn stretch<'g>(&self, like: Expr<'g>, p: &[Expr<'g>]) -> Stretch<'g> {
        Stretch::all(&self.integrand.formula, like, &self.integrand.parameters, p)[self.position]
    }

    /// The log of the integrand in t, and its error as [`LogIntegrand::values`] gives it.
    fn log_at<'g>(&self, t: Expr<'g>, p: &[Expr<'g>], precision: Precision) -> [Expr<'g>; 2] {
        let place = self.stretch(t, p).place(t);
        let value = self.integrand.at(place.x, place.distances, p, precision).value;
        let roundings = if precision == Precision::Rough {
            TYPICAL_ROUNDINGS * value.log.value.abs()
        } else {
            value.log.error
        };
        let error = (roundings + place.log_jacobian.abs()) * f64::EPSILON;
        let flagged = value.sign.if_below(0.0, error.if_below(SIGNIFICANT, NEGATIVE, error), error);
        let is_positive = value.known_sign() == Some(1.0);
        // A log with no digits is no number, and an infinite one may come of cancellation. Only a piece is
        // exactly 0.
        let (typed, size) = (Integrand::log_of(value).value, 1.0 + value.log.value.abs());
        let mut log = (roundings * f64::EPSILON).if_below(SIGNIFICANT * size, typed, f64::NAN);
        log = size.if_below(f64::INFINITY, log, f64::NAN);
        if self.integrand.formula.is_piecewise() {
            log = typed.if_below(f64::MIN, typed, log);
        }
        [log + place.log_jacobian, if is_positive { error } else { flagged }]
    }
}

/// The integral over a stretch from its lower or its upper end. In place of a cdf's logit and log slope, it
/// gives the graph its logarithm and its relative error.
#[derive(Clone)]
pub(super) struct StretchIntegral {
    pub integrand: Arc<StretchIntegrand>,
    /// −1 from the upper end: the routine is then called on −t.
    pub direction: f64,
    pub precision: Precision,
}

/// The same for one set of parameters, and one attempt at it.
struct Member<'a> {
    integral: &'a StretchIntegral,
    p: &'a [f64],
    precision: Precision,
    allowance: Allowance,
}

impl Member<'_> {
    fn values_in(&self, precision: Precision, t: &[f64], logs: &mut [f64], errors: &mut [f64]) {
        let integrand = &self.integral.integrand;
        let compile = || integrand.program(|t, p| integrand.log_at(t, p, precision).to_vec());
        self.run(integrand.values[precision as usize].get_or_init(compile), t, &mut [logs, errors]);
    }

    fn run(&self, program: &Program, points: &[f64], outputs: &mut [&mut [f64]]) {
        let reversed: Option<Vec<f64>> =
            (self.integral.direction < 0.0).then(|| points.iter().map(|t| -t).collect());
        program.map(&with_parameters(&[reversed.as_deref().unwrap_or(points)], self.p), outputs);
    }
}

impl LogIntegrand for Member<'_> {
    fn values(&self, t: &[f64], logs: &mut [f64], errors: &mut [f64]) {
        if self.precision != Precision::ManyBits {
            return self.values_in(self.precision, t, logs, errors);
        }
        self.values_in(Precision::Doubles, t, logs, errors);
        self.allowance.mend(t, logs, errors, |t| {
            let [mut log, mut error] = [[f64::NAN]; 2];
            self.values_in(Precision::ManyBits, &[t], &mut log, &mut error);
            [log[0], error[0]]
        });
    }

    fn jets(&self, t: &[f64], planes: &mut [f64]) {
        let integrand = &self.integral.integrand;
        let program = integrand.jets[self.precision as usize].get_or_init(|| {
            integrand.program(|t, inputs| {
                let each = integrand.integrand.parameters.iter().zip(inputs);
                let (variables, p): (Vec<_>, Vec<_>) =
                    each.map(|(parameter, &input)| parameter.variable(input)).unzip();
                let log = integrand.log_at(t, &p, self.precision)[0];
                Derivatives::new(t.graph(), &variables).weighted_jet(log, t.constant(1.0))
            })
        });
        self.run(program, t, &mut planes.chunks_mut(t.len().max(1)).collect::<Vec<_>>());
    }

    fn peaks(&self) -> Vec<f64> {
        let (own, whole) = (&self.integral.integrand, &self.integral.integrand.integrand);
        let mut peaks = vec![0.0; whole.formula.peaks.len()];
        if !peaks.is_empty() {
            let program = own.peaks.get_or_init(|| {
                own.program(|t, p| {
                    let (stretch, constants) =
                        (own.stretch(t, p), whole.formula.constants(t, &whole.parameters, p));
                    whole
                        .formula
                        .peaks
                        .iter()
                        .map(|&id| stretch.coordinate(constants[id].value.plain.value))
                        .collect()
                })
            });
            self.run(program, &[0.0], &mut peaks.chunks_mut(1).collect::<Vec<_>>());
            peaks.iter_mut().for_each(|peak| *peak *= self.integral.direction);
        }
        // Through x = sinh t, a wide density has a peak on each side of 0.
        let is_whole_line = whole.formula.variable.domain().iter().all(|end| end.is_infinite());
        peaks.extend(is_whole_line.then_some(0.0));
        peaks
    }
}

impl StretchIntegral {
    fn integrate(&self, t: &[f64], p: &[f64], with_jets: bool, logs: &mut [f64], errors: Option<&mut [f64]>) {
        let mut unwanted = if errors.is_none() { vec![0.0; t.len()] } else { Vec::new() };
        let (parameters, errors) = (with_jets.then_some(p.len()), errors.unwrap_or(&mut unwanted));
        let attempt = |precision: Precision, logs: &mut [f64], errors: &mut [f64]| {
            let member = Member { integral: self, p, precision, allowance: Allowance::new() };
            let effort = if self.precision == Precision::Rough { self.precision } else { precision }.effort();
            integrate(&member, t, parameters, effort, logs, errors);
        };
        let (first, enough) = match self.precision {
            _ if !self.integrand.has_offsets => return attempt(self.precision, logs, errors),
            Precision::Rough => (Precision::Rough, ENOUGH_TO_PLACE),
            Precision::Doubles => (Precision::Direct, ENOUGH),
            precision => return attempt(precision, logs, errors),
        };
        // Offsets triple the cost of each point, and mostly mend only what is negligible.
        attempt(first, logs, errors);
        let is_asked = |&i: &usize| t[i] > f64::NEG_INFINITY;
        if !(0..t.len())
            .filter(is_asked)
            .all(|i| logs[i].is_finite() && errors[i] < enough * (1.0 + logs[i].abs()))
        {
            attempt(Precision::Doubles, logs, errors);
        }
    }
}

impl LogitCdf for StretchIntegral {
    fn values(&self, t: &[f64], shapes: &[&[f64]], logs: &mut [f64], mut errors: Option<&mut [f64]>) {
        let row = |i: usize| shapes.iter().map(move |shape| piece(shape, i, 1)[0]);
        let (mut start, is_shared) = (0, shapes.iter().all(|shape| shape.len() == 1));
        while start < t.len() {
            let next = if is_shared { None } else { (start + 1..t.len()).find(|&i| !row(i).eq(row(start))) };
            let (run, p) = (start..next.unwrap_or(t.len()), row(start).collect::<Vec<_>>());
            let errors = errors.as_deref_mut().map(|errors| &mut errors[run.clone()]);
            self.integrate(&t[run.clone()], &p, false, &mut logs[run.clone()], errors);
            start = run.end;
        }
    }

    fn jets(&self, t: &[f64], shapes: &[f64], logs: &mut [f64], errors: Option<&mut [f64]>) {
        self.integrate(t, shapes, true, logs, errors);
    }

    /// A stretch is never inverted by itself: a quantile is a root of the whole cdf.
    fn inverse(&self, _: &[f64], _: &[&[f64]], t: &mut [f64]) {
        t.fill(f64::NAN);
    }
}
