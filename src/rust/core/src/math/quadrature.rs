//! Adaptive quadrature over the whole line, in logs, for several integrands at once.
//!
//! The integrands are first probed at ±2, ±4, ±8, …, which shows how far out they matter and whether
//! they diverge. That range is cut into panels, which are halved until each is resolved. The rule is
//! Clenshaw–Curtis: it has nodes on a panel's ends, so a step or a kink cannot hide beside one.

use super::chebyshev::{self, POINTS, RULES};
use std::f64::consts::LN_2;

/// The last probe is at 2³⁸. Further out, rounding in a log integrand would pass for growth or decay.
const PROBES: usize = 38;
/// The share of an integral that one panel's error may be.
const TOLERANCE: f64 = 2e-13;
/// The log of the share of an integral that may be left in a tail.
const NEGLIGIBLE: f64 = -38.0;
/// An integrand that is still growing after this many probes, at 256, is known to diverge even if it
/// cannot be computed beyond.
const CONVINCING: usize = 8;
const MAX_PANELS: usize = 1000;
const MAX_ROUNDS: usize = 60;

/// A number that may be beyond the range of a double: a value of an integrand, or an integral.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// The log of its size. NaN means that it cannot be computed.
    pub log: f64,
    /// What multiplies that size: ±1, or less for an integral whose parts cancel.
    pub factor: f64,
    /// How far it may be wrong, as a share of its size.
    pub doubt: f64,
}

impl Term {
    /// A number that does not exist.
    pub const UNDEFINED: Self = Self { log: 0.0, factor: f64::NAN, doubt: 0.0 };
    /// A number that could not be computed.
    pub const UNKNOWN: Self = Self { log: f64::NAN, factor: 1.0, doubt: f64::INFINITY };

    /// The positive number with this logarithm.
    pub const fn from_log(log: f64) -> Self {
        Self { log, factor: 1.0, doubt: 0.0 }
    }

    /// A plain number.
    pub fn new(value: f64) -> Self {
        Self { log: value.abs().ln(), factor: 1.0_f64.copysign(value), doubt: 0.0 }
    }

    /// The same number, with more doubt.
    pub fn doubted(self, doubt: f64) -> Self {
        Self { doubt: self.doubt + doubt, ..self }
    }

    /// Its power. A negative number needs a whole exponent.
    pub fn pow(self, exponent: f64) -> Self {
        if exponent == 0.0 {
            return Self::from_log(0.0);
        }
        let factor = if self.factor == 1.0 { 1.0 } else { self.factor.powf(exponent) };
        Self { log: self.log * exponent, factor, doubt: self.doubt * exponent.abs() }
    }

    /// This less `other`, both of which may be beyond the range of a double.
    pub fn minus(self, other: Self) -> Self {
        let scale = Self::from_log(self.log.max(other.log));
        let [first, second] = [self, other].map(|term| (term * scale.pow(-1.0)).value());
        (Self::new(first - second) * scale).doubted(self.doubt + other.doubt)
    }

    /// The plain number.
    pub fn value(self) -> f64 {
        self.factor * self.log.exp()
    }

    /// The log of the number.
    pub fn ln(self) -> f64 {
        self.factor.ln() + self.log
    }
}

impl std::ops::Mul for Term {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            log: self.log + other.log,
            factor: self.factor * other.factor,
            doubt: self.doubt + other.doubt,
        }
    }
}

/// One integrand's sums over one panel, each in units of e^`scale`.
#[derive(Clone, Copy)]
struct Sums {
    scale: f64,
    value: f64,
    size: f64,
    /// What halving the panel would reduce, and what it would not.
    error: f64,
    noise: f64,
}

impl Sums {
    const ZERO: Self = Self { scale: f64::MIN, value: 0.0, size: 0.0, error: 0.0, noise: 0.0 };

    fn over([from, to]: [f64; 2], terms: impl Iterator<Item = Term> + Clone) -> Self {
        let ([weights, _, shares @ ..], half) = (&*RULES, 0.5 * (to - from));
        let mut sums =
            Self { scale: terms.clone().fold(f64::MIN, |top, term| top.max(term.log)), ..Self::ZERO };
        let mut last = [0.0; 2];
        for (j, term) in terms.enumerate() {
            let size = half * (term.log - sums.scale).exp();
            sums.value += weights[j] * size * term.factor;
            sums.size += weights[j] * size;
            sums.noise += weights[j] * size * term.doubt.min(1.0);
            last = [0, 1].map(|k| last[k] + shares[k][j] * size * term.factor);
        }
        Self { error: last[0].abs() + last[1].abs(), ..sums }
    }

    fn plus(self, other: Self) -> Self {
        let (large, small) = if self.scale < other.scale { (other, self) } else { (self, other) };
        let ratio = (small.scale - large.scale).exp();
        Self {
            scale: large.scale,
            value: large.value + ratio * small.value,
            size: large.size + ratio * small.size,
            error: large.error + ratio * small.error,
            noise: large.noise + ratio * small.noise,
        }
    }

    fn needs_halving(self, total: Self) -> bool {
        self.error > self.noise && self.error * (self.scale - total.scale).exp() > TOLERANCE * total.size
    }
}

/// What the probes on one side say of one integrand.
enum Reach {
    /// It matters over this many probes, and this is the log of what lies beyond them.
    Finite(usize, f64),
    /// The integral is this: infinite, or not to be had.
    Settled(Term),
}

fn probe(index: usize) -> f64 {
    (2_u64 << index) as f64
}

/// The log of roughly how much of the integral lies around a probe.
fn mass(index: usize, term: &Term) -> f64 {
    term.log + (index + 1) as f64 * LN_2
}

fn reach(terms: &[Term], top: f64) -> Reach {
    let known = terms.iter().take_while(|term| !term.log.is_nan()).count();
    if known < 2 {
        return Reach::Settled(Term::UNKNOWN);
    }
    let (last, before) = (terms[known - 1], terms[known - 2]);
    if last.log == f64::INFINITY || mass(known - 1, &last) > mass(known - 2, &before) - 0.01 {
        let doubt = if known < CONVINCING { f64::INFINITY } else { 0.0 };
        return Reach::Settled(Term { log: f64::INFINITY, factor: last.factor, doubt });
    }
    let needed = (0..known).rfind(|&i| mass(i, &terms[i]) > top + NEGLIGIBLE).map_or(1, |i| i + 2);
    if needed <= known {
        return Reach::Finite(needed, f64::NEG_INFINITY);
    }
    let decay = (before.log - last.log) / probe(known - 2);
    Reach::Finite(known, last.log - decay.ln())
}

/// The integrals, and the panels that resolved them.
pub struct Quadrature {
    /// One for each integrand. Its size is the integral of the integrand's size.
    pub integrals: Vec<Term>,
    panels: Vec<[f64; 2]>,
}

impl Quadrature {
    /// The nodes and weights that were used.
    pub fn rule(&self) -> (Vec<f64>, Vec<f64>) {
        let weights = self
            .panels
            .iter()
            .flat_map(|[from, to]| RULES[0][..POINTS].iter().map(move |w| 0.5 * (to - from) * w));
        (nodes(&self.panels), weights.collect())
    }
}

fn nodes(panels: &[[f64; 2]]) -> Vec<f64> {
    panels
        .iter()
        .flat_map(|[from, to]| chebyshev::nodes().iter().map(move |z| 0.5 * ((to + from) + (to - from) * z)))
        .collect()
}

/// Integrates `count` functions over the whole line. For a batch of points, `integrand` returns the
/// `count` values at the first point, then those at the second, and so on.
///
/// An integral that diverges is infinite, or undefined if it does so at both ends with opposite signs.
pub fn integrate(count: usize, integrand: impl Fn(&[f64]) -> Vec<Term>) -> Quadrature {
    let points: Vec<f64> =
        [-1.0, 1.0].iter().flat_map(|side| (0..PROBES).map(move |i| side * probe(i))).collect();
    let probed = integrand(&points);
    let mut extent = [1, 1];
    let mut examine = |which: usize| {
        let terms: Vec<Term> = probed[which..].iter().step_by(count).copied().collect();
        let top = terms.iter().enumerate().map(|(i, term)| mass(i % PROBES, term)).fold(f64::MIN, f64::max);
        match [reach(&terms[..PROBES], top), reach(&terms[PROBES..], top)] {
            [Reach::Finite(left, below), Reach::Finite(right, above)] => {
                extent = [extent[0].max(left), extent[1].max(right)];
                Ok(Sums { scale: below.max(above).max(f64::MIN), noise: 2.0, ..Sums::ZERO })
            }
            [Reach::Settled(left), Reach::Settled(right)] if left.factor != right.factor => {
                Err(Term::UNDEFINED.doubted(left.doubt + right.doubt))
            }
            [Reach::Settled(term), _] | [_, Reach::Settled(term)] => Err(term),
        }
    };
    let tails: Vec<Result<Sums, Term>> = (0..count).map(&mut examine).collect();
    let open: Vec<usize> = (0..count).filter(|&which| tails[which].is_ok()).collect();
    let ends: Vec<f64> = (0..extent[0]).rev().map(|i| -probe(i)).chain((0..extent[1]).map(probe)).collect();
    let (panels, totals) = refine(ends.windows(2).map(|w| [w[0], w[1]]).collect(), count, &open, integrand);
    let mut totals = totals.into_iter();
    let finish = |tail: Result<Sums, Term>| match tail {
        Ok(tail) => totals.next().map_or(Term::UNKNOWN, |total| integral(total, tail)),
        Err(term) => term,
    };
    Quadrature { integrals: tails.into_iter().map(finish).collect(), panels }
}

fn integral(total: Sums, tail: Sums) -> Term {
    if total.scale == f64::INFINITY {
        return Term::from_log(f64::INFINITY);
    }
    if total.size == 0.0 {
        return Term::from_log(f64::NEG_INFINITY);
    }
    let Sums { scale, value, size, error, noise } = total.plus(tail);
    if value.is_nan() {
        return Term::UNKNOWN;
    }
    Term { log: scale + size.ln(), factor: value / size, doubt: (error + noise) / size }
}

/// Halves panels until the `open` integrands are resolved, and gives the panels and those totals.
fn refine(
    mut fresh: Vec<[f64; 2]>,
    count: usize,
    open: &[usize],
    integrand: impl Fn(&[f64]) -> Vec<Term>,
) -> (Vec<[f64; 2]>, Vec<Sums>) {
    let mut panels: Vec<([f64; 2], Vec<Sums>)> = Vec::new();
    let mut totals = Vec::new();
    for round in 1..=MAX_ROUNDS {
        if fresh.is_empty() || open.is_empty() {
            break;
        }
        let terms = integrand(&nodes(&fresh));
        for (ends, terms) in fresh.drain(..).zip(terms.chunks(count * POINTS)) {
            let sums = |&which: &usize| Sums::over(ends, terms[which..].iter().step_by(count).copied());
            panels.push((ends, open.iter().map(sums).collect()));
        }
        let total = |i: usize| panels.iter().fold(Sums::ZERO, |total, (_, sums)| total.plus(sums[i]));
        totals = (0..open.len()).map(total).collect();
        if round == MAX_ROUNDS || panels.len() > MAX_PANELS {
            break;
        }
        panels.retain(|&([from, to], ref sums)| {
            let halve = sums.iter().zip(&totals).any(|(sum, &total)| sum.needs_halving(total));
            if halve {
                fresh.extend([[from, 0.5 * (from + to)], [0.5 * (from + to), to]]);
            }
            !halve
        });
    }
    (panels.into_iter().map(|(ends, _)| ends).collect(), totals)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::PI;

    fn integral_of(term: impl Fn(f64) -> Term) -> Term {
        integrate(1, |points| points.iter().map(|&s| term(s)).collect()).integrals[0]
    }

    #[test]
    fn a_narrow_peak_far_out_and_beyond_the_range_of_a_double_is_found() {
        let found = integral_of(|s| Term::from_log(5000.0 - 0.5 * (s - 3000.0).powi(2)));
        assert!((found.ln() - 5000.0 - (2.0 * PI).sqrt().ln()).abs() < 1e-11 && found.doubt < 1e-10);
    }

    #[test]
    fn slow_decay_is_told_from_none() {
        let slow = integral_of(|s| Term::from_log(-1e-7 * s.abs()));
        assert!((slow.value() / 2e7 - 1.0).abs() < 1e-12);
        assert_eq!(integral_of(|s| Term::from_log(s.min(0.0))).value(), f64::INFINITY);
        assert!(integral_of(Term::new).value().is_nan());
    }

    #[test]
    fn a_tail_that_cannot_be_computed_counts_as_error() {
        let cut = integral_of(|s| Term::from_log(if s > 10.0 { f64::NAN } else { -s.abs() }));
        assert!((cut.value() / 2.0 - 1.0).abs() < cut.doubt && cut.doubt < 1e-3);
    }
}
