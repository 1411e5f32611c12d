//! A formula at one point, in as many bits as it takes. It serves where doubles have lost their digits.

use super::ball::{Ball, MOST_BITS};
use super::formula::{Formula, Function, Law, Node, Variable};
use crate::math::elementary::log1pexp;
use statrs::function::gamma::{digamma, ln_gamma};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The numbers of bits to try. Each costs about five times the last.
const PRECISIONS: [u64; 4] = [192, 512, 1280, MOST_BITS];

/// A relative error that more bits would not improve on, once the result is a double.
const ENOUGH: f64 = 1e-14;

/// The relative error beyond which a value counts as lost.
pub(super) const PROMISED: f64 = 1e-9;

/// The log₂ of a probability that rounds to 0.
const UNDERFLOW: f64 = -1080.0;

/// The log₂ of the share by which parameters are moved off a removable singularity, as at `alpha` = 1 in
/// `(alpha^G - 1)/(alpha - 1)`.
const NUDGE: i64 = -80;

/// Two logits of G. If a generator's logit is straight between them, it is so beyond them too.
const FAR_LOGITS: [f64; 2] = [160.0, 256.0];

static LOSSES: AtomicUsize = AtomicUsize::new(0);

/// How many values of typed formulas have been returned with fewer than nine digits, on any thread. A caller
/// compares the count before and after its work.
pub fn losses() -> usize {
    LOSSES.load(Relaxed)
}

/// Adds one to the [`losses`].
pub(super) fn count_loss() {
    LOSSES.fetch_add(1, Relaxed);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Output {
    LogCdf,
    LogSurvival,
    Logit,
    LogDensity,
    /// The log of the logit's slope.
    LogSlope,
    /// The log of a typed hazard or density, at a point that may have been rounded.
    LogIntegrand,
}

/// A number and its derivative by the variable.
type Dual = (Ball, Ball);

/// A value, and its relative error: 1 if only its side of the range of a double is known.
type Found = (f64, f64);

/// Evaluates one formula, and remembers the results: the first steps to many quantiles share their points.
pub(super) struct Evaluator<'a> {
    formula: &'a Formula,
    known: HashMap<(Output, Vec<u64>), Found>,
}

impl<'a> Evaluator<'a> {
    pub fn new(formula: &'a Formula) -> Self {
        Self { formula, known: HashMap::new() }
    }

    /// The output at a point, or NaN if it is no better than a rival with this relative error. With `is_reported`,
    /// a result that neither has to nine digits counts among the [`losses`].
    pub fn improve(&mut self, output: Output, at: f64, p: &[f64], rival: f64, is_reported: bool) -> f64 {
        let (value, error) = self.far_out(output, at, p).unwrap_or_else(|| self.find(output, at, p));
        if is_reported && error.min(rival) > PROMISED && !error.is_nan() {
            count_loss();
        }
        if error < rival {
            value
        } else {
            f64::NAN
        }
    }

    /// A generator's output on the straight line that its logit follows far out, if it follows one.
    fn far_out(&mut self, output: Output, at: f64, p: &[f64]) -> Option<Found> {
        if self.formula.variable != Variable::G || at.abs() <= FAR_LOGITS[1] {
            return None;
        }
        let [near, far] = FAR_LOGITS.map(|logit| logit.copysign(at));
        let [first, second] = [near, far].map(|logit| self.find(Output::LogSlope, logit, p));
        let (start, error) = self.find(Output::Logit, far, p);
        let error = (first.0 - second.0).abs() + first.1 + second.1 + error;
        let (logit, log_slope) = match error < 1e-3 * PROMISED {
            true => (start + second.0.exp() * (at - far), second.0),
            false if at.is_infinite() => {
                (if start.abs() < 30.0 && second.0 < -30.0 { start } else { at }, 0.0)
            }
            false => return None,
        };
        let [log_cdf, log_survival] = [-logit, logit].map(|odds| -log1pexp(odds));
        let value = match output {
            Output::LogIntegrand => return None,
            Output::LogCdf => log_cdf,
            Output::LogSurvival => log_survival,
            Output::Logit => logit,
            Output::LogDensity if at.is_infinite() => f64::NEG_INFINITY,
            Output::LogDensity => log_slope + log_cdf + log_survival,
            Output::LogSlope => log_slope,
        };
        Some((value, 0.0))
    }

    /// The error is NaN where the formula is no distribution.
    pub fn find(&mut self, output: Output, at: f64, p: &[f64]) -> Found {
        let key = std::iter::once(&at).chain(p).map(|value| value.to_bits()).collect();
        *self.known.entry((output, key)).or_insert_with(|| {
            let mut best = (f64::NAN, f64::INFINITY);
            for bits in PRECISIONS {
                let nodes = nodes(self.formula, at, p, bits);
                let found = read(output, self.formula.tails.map(|id| &nodes[id]), at);
                // Special functions have the digits of a double, whatever the number of bits.
                let has_stalled = found.1 < 1.0 && found.1 > 0.5 * best.1;
                let is_hopeless =
                    found.1 >= 1.0 && nodes.iter().any(|node| node.0.is_remote() || node.1.is_remote());
                best = found;
                if found.1 < ENOUGH || found.1.is_nan() || has_stalled || is_hopeless {
                    break;
                }
            }
            best
        })
    }
}

/// Whether the formula is no number at this point, however many bits are used.
pub(super) fn is_undefined(formula: &Formula, at: f64, p: &[f64]) -> bool {
    nodes(formula, at, p, PRECISIONS[0])[formula.root()].0.is_nan()
}

fn read(output: Output, [(cdf, density), (survival, _)]: [&Dual; 2], at: f64) -> Found {
    let factors: &[(&Ball, f64)] = match output {
        Output::LogCdf | Output::LogIntegrand => &[(cdf, 1.0)],
        Output::LogSurvival => &[(survival, 1.0)],
        Output::Logit => &[(cdf, 1.0), (survival, -1.0)],
        Output::LogDensity => &[(density, 1.0)],
        Output::LogSlope => &[(density, 1.0), (cdf, -1.0), (survival, -1.0)],
    };
    if [cdf, survival]
        .into_iter()
        .chain(factors.iter().map(|pair| pair.0))
        .any(|ball| ball.is_nan() || ball.is_negative())
    {
        return (f64::NAN, f64::NAN);
    }
    let is_plain = matches!(output, Output::LogCdf | Output::LogSurvival);
    let (value, error) = factors.iter().fold((0.0, 0.0), |(value, error), &(ball, power)| {
        let (log, factor_error) = match ball.bound() {
            bound if is_plain && bound < UNDERFLOW => (f64::NEG_INFINITY, 0.0),
            _ if !ball.may_be_zero() => (ball.log_size(), ball.relative_error()),
            bound if bound < -f64::from(f64::MANTISSA_DIGITS) => (f64::NEG_INFINITY, 1.0),
            _ => (f64::NAN, f64::INFINITY),
        };
        (value + power * log, error + factor_error)
    });
    let rounding = match output {
        Output::LogIntegrand => (density.log_size() - value).exp() * at.abs() * f64::EPSILON,
        _ => 0.0,
    };
    (value, if value.is_nan() { f64::INFINITY } else { error + rounding })
}

/// Every node of the formula.
fn nodes(formula: &Formula, at: f64, p: &[f64], bits: u64) -> Vec<Dual> {
    let (zero, one) = (Ball::new(0.0, bits), Ball::new(1.0, bits));
    let variable = match formula.variable {
        Variable::X(_) => [(one.like(at), one.clone()), (zero.clone(), zero.clone())],
        Variable::G => tails_at(&one.like(at), &one),
    };
    let run = |p: Vec<Ball>| {
        let mut found: Vec<Dual> = Vec::with_capacity(formula.nodes.len());
        for node in &formula.nodes {
            found.push(match *node {
                Node::Number(value) if f64::from_bits(value).is_infinite() => {
                    (zero.undetermined(), zero.clone())
                }
                Node::Number(value) => (Ball::decimal(f64::from_bits(value), bits), zero.clone()),
                Node::Pi => (Ball::pi(bits), zero.clone()),
                Node::Parameter(i) => (p[i].clone(), zero.clone()),
                Node::Variable => variable[0].clone(),
                Node::Complement => variable[1].clone(),
                Node::Function(function, a) => apply(function, &found[a]),
                Node::Sum(a, b) => (&found[a].0 + &found[b].0, &found[a].1 + &found[b].1),
                Node::Product(a, b) => {
                    let ((a, da), (b, db)) = (&found[a], &found[b]);
                    (a * b, &(a * db) + &(b * da))
                }
                Node::Choice { test, .. } if found[test].0.is_nan() => found[test].clone(),
                Node::Choice { test, below, otherwise } => {
                    found[if found[test].0.is_negative() { below } else { otherwise }].clone()
                }
                Node::Law(law, a, ref shapes) => probability(
                    law,
                    &found[a],
                    &shapes.iter().map(|&id| found[id].0.value()).collect::<Vec<_>>(),
                ),
            });
        }
        found
    };
    let found = run(p.iter().map(|&value| one.like(value)).collect());
    let divides_by_zero = |node: &Node| matches!(*node, Node::Function(Function::Reciprocal, a) if !formula.varies[a] && found[a].0.may_be_zero());
    if !formula.nodes.iter().any(divides_by_zero) {
        return found;
    }
    // By a different share each, so that parameters that were equal part.
    let nudged = |(i, &value): (usize, &f64)| {
        let unit = if value == 0.0 { 1.0 } else { value };
        &one.like(value) + &one.like(unit * (i + 1) as f64).doubled(NUDGE)
    };
    run(p.iter().enumerate().map(nudged).collect())
}

/// The two tails where the logit and its derivative are these.
fn tails_at(logit: &Ball, slope: &Ball) -> [Dual; 2] {
    let is_lower = logit.value() < 0.0;
    let odds = if is_lower { logit.exp() } else { (-logit).exp() };
    let larger = (&logit.like(1.0) + &odds).recip();
    let smaller = &odds * &larger;
    let density = &(&smaller * &larger) * slope;
    // From the smaller tail, so that its relative error is no absolute one in the larger.
    let larger = &logit.like(1.0) - &smaller;
    let [lower, upper] = if is_lower { [smaller, larger] } else { [larger, smaller] };
    [(lower, density.clone()), (upper, -&density)]
}

fn apply(function: Function, (z, dz): &Dual) -> Dual {
    let (value, slope) = match function {
        Function::Negative => return (-z, -dz),
        Function::OnePlus => return (&z.like(1.0) + z, dz.clone()),
        Function::Reciprocal => {
            let value = z.recip();
            (value.clone(), -&(&value * &value))
        }
        Function::Exp => {
            let value = z.exp();
            (value.clone(), value)
        }
        Function::Ln => (z.ln(), z.recip()),
        Function::Sin => z.sin_cos(),
        Function::Cos => {
            let (sin, cos) = z.sin_cos();
            (cos, -&sin)
        }
        Function::Atan => (z.atan(), (&z.like(1.0) + &(z * z)).recip()),
        Function::LnGamma if z.is_negative() => (z.like(f64::NAN), z.like(f64::NAN)),
        Function::LnGamma if z.may_be_zero() || !z.value().is_normal() => {
            (z.undetermined(), z.undetermined())
        }
        Function::LnGamma => {
            let at = z.value();
            let share = (z.relative_error() + 16.0 * f64::EPSILON) * (1.0 + at.ln().abs());
            let [value, slope] = [(ln_gamma(at), 1.0 + at), (digamma(at), 1.0 + at.recip())]
                .map(|(value, size)| z.like(value).widened((share * size).log2()));
            (value, slope)
        }
    };
    (value, &slope * dz)
}

/// The gamma and beta cdfs have both tails to the digits of a double, and no more.
fn probability(law: Law, z: &Dual, shapes: &[f64]) -> Dual {
    let (s, ds) = match law {
        Law::Normal => {
            let (cdf, density) = z.0.normal();
            return (cdf, &density * &z.1);
        }
        Law::Gamma => apply(Function::Ln, z),
        Law::Beta => {
            let [lower, upper] = [z, &(&z.0.like(1.0) - &z.0, -&z.1)].map(|tail| apply(Function::Ln, tail));
            (&lower.0 - &upper.0, &lower.1 - &upper.1)
        }
    };
    if !shapes.iter().all(|&shape| shape > 0.0 && shape.is_finite()) {
        return (s.like(f64::NAN), s.like(f64::NAN));
    }
    let [mut logit, mut log_slope] = [[0.0]; 2];
    law.cdf().values(&[s.value()], &shapes.chunks(1).collect::<Vec<_>>(), &mut logit, Some(&mut log_slope));
    let moved = s.error() + f64::EPSILON * (1.0 + s.value().abs());
    let error = log_slope[0].exp() * moved + 4.0 * f64::EPSILON * (1.0 + logit[0].abs());
    let slope = s.like(log_slope[0]).exp().doubted(moved + 4.0 * f64::EPSILON * (1.0 + log_slope[0].abs()));
    let [lower, _] = tails_at(&s.like(logit[0]).widened(error.log2()), &(&slope * &ds));
    lower
}
