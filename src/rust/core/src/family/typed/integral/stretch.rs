//! The support, cut at a formula's breaks into stretches, each of which is the image of the whole line.
//!
//! A stretch's coordinate t is the log of the distance from a finite end, so a power there is an exponential
//! in t. The ends move with the parameters while t stands still. So the derivatives of an integral over t are
//! the integrals of the derivatives, even where a jump or a pole moves.

use crate::family::parameter::Parameter;
use crate::family::typed::bounded::Bounded;
use crate::family::typed::formula::Formula;
use crate::family::typed::nodes::sign_between;
use crate::family::typed::number::Number;
use crate::family::typed::signed::{sign_of, Signed};
use crate::graph::Expr;
use std::f64::consts::LN_2;

/// x keeps this relative distance from a break, so that rounding does not choose the wrong branch.
const CLEARANCE: f64 = 8.0 * f64::EPSILON;

/// Beyond this, 1 + x² is x².
const HUGE: f64 = 1e9;

#[derive(Clone, Copy)]
pub(super) struct Stretch<'g> {
    /// An end that is always infinite is missing.
    pub ends: [Option<Expr<'g>>; 2],
    /// Whether each is a break, rather than an end of the support.
    is_break: [bool; 2],
    /// The sign of x, if it has one.
    sign: Option<f64>,
}

/// A point of a stretch.
pub(super) struct Place<'g> {
    pub x: Number<'g>,
    /// x less each end of the support that the stretch has. They keep their digits where x has lost them.
    pub distances: [Option<Number<'g>>; 2],
    /// The log of dx/dt.
    pub log_jacobian: Expr<'g>,
}

impl<'g> Stretch<'g> {
    /// Those of a formula, in order, in the graph of `like`. A break that is outside the support, or is no
    /// number, leaves an empty one.
    pub fn all(formula: &Formula, like: Expr<'g>, parameters: &[Parameter], p: &[Expr<'g>]) -> Vec<Self> {
        let (domain, moving) = (formula.variable.domain(), formula.moving_ends(parameters, p));
        let [lower, upper] =
            [0, 1].map(|end| moving[end].or(domain[end].is_finite().then(|| like.constant(domain[end]))));
        let constants =
            if formula.breaks.is_empty() { Vec::new() } else { formula.constants(like, parameters, p) };
        let mut breaks: Vec<Expr> = Vec::new();
        for &id in &formula.breaks {
            let x = constants[id].value.plain.value;
            let x = x.abs().if_below(f64::INFINITY, x, lower.or(upper).unwrap_or(like.constant(0.0)));
            let mut x = upper.into_iter().fold(lower.into_iter().fold(x, Expr::max), Expr::min);
            breaks.iter_mut().for_each(|earlier| (*earlier, x) = (earlier.min(x), earlier.max(x)));
            breaks.push(x);
        }
        let ends: Vec<_> =
            std::iter::once(lower).chain(breaks.iter().copied().map(Some)).chain([upper]).collect();
        let stretch = |i: usize| Self {
            ends: [ends[i], ends[i + 1]],
            is_break: [i > 0, i < breaks.len()],
            sign: sign_between(domain),
        };
        (0..=breaks.len()).map(stretch).collect()
    }

    /// The t of an x in the support: −∞ before the stretch, and ∞ after it.
    pub fn coordinate(&self, x: Expr<'g>) -> Expr<'g> {
        let mut t = match self.ends {
            [Some(lower), Some(upper)] => (x - lower).ln() + ((x - lower) / (upper - x)).ln_1p(),
            [Some(lower), None] => (x - lower).ln(),
            [None, Some(upper)] => -(upper - x).ln(),
            [None, None] => asinh(x),
        };
        if let (Some(lower), true) = (self.ends[0], self.is_break[0]) {
            t = x.if_below(lower, f64::NEG_INFINITY, t);
        }
        if let (Some(upper), true) = (self.ends[1], self.is_break[1]) {
            t = (upper - x).if_below(f64::from_bits(1), f64::INFINITY, t);
        }
        t
    }

    /// `t`, unless the stretch is empty. Then it is −∞, up to which an integral is 0.
    pub fn unless_empty(&self, t: Expr<'g>) -> Expr<'g> {
        match self.ends {
            [Some(lower), Some(upper)] if self.is_break != [false; 2] => {
                lower.if_below(upper, t, f64::NEG_INFINITY)
            }
            _ => t,
        }
    }

    /// The point with this coordinate.
    pub fn place(&self, t: Expr<'g>) -> Place<'g> {
        let rounded = |log: Expr<'g>| Signed::positive(Bounded::rounded(log, t.constant(1.0)));
        let from = |end: Expr<'g>, distance: Signed<'g>| match end.as_constant() {
            Some(0.0) => distance,
            _ => Signed::from_plain(Bounded::exact(end), self.sign) + distance,
        };
        let (mut x, distances, log_jacobian) = match self.ends {
            // x − lower = eᵗ/(1 + eᵗ/width), which is eᵗ if the width is infinite.
            [Some(lower), Some(upper)] => {
                let log_width = (upper - lower).ln();
                let log_rest = -(t - log_width).ln_1p_exp();
                let log = t.if_below(log_width, t + log_rest, log_width - (log_width - t).ln_1p_exp());
                let distances = [rounded(log), -rounded(log_width + log_rest)];
                (from(lower, distances[0]), distances.map(Some), log + log_rest)
            }
            [Some(lower), None] => {
                let distance = Signed::positive(Bounded::exact(t));
                (from(lower, distance), [Some(distance), None], t)
            }
            [None, Some(upper)] => {
                let distance = -Signed::positive(Bounded::exact(-t));
                (from(upper, distance), [None, Some(distance)], -t)
            }
            // x = sinh t.
            [None, None] => {
                let (half, decay) = (t.abs() - LN_2, 2.0 * t.neg_abs());
                let log = Bounded::rounded(half + decay.ln_1m_exp(), t.constant(2.0));
                (Signed::from_log(log, sign_of(t)), [None; 2], half + decay.ln_1p_exp())
            }
        };
        for (side, inward) in [(0, CLEARANCE), (1, -CLEARANCE)] {
            if let (Some(end), true) = (self.ends[side], self.is_break[side]) {
                let keep = if side == 0 { Expr::max } else { Expr::min };
                x.plain.value = keep(x.plain.value, end + inward * end.abs());
            }
        }
        x.sign = self.sign.map_or(x.sign, |sign| t.constant(sign));
        let number = |value: Signed<'g>| Number::new(value, None, None);
        let distances = [0, 1].map(|side| distances[side].filter(|_| !self.is_break[side]).map(number));
        Place { x: number(x), distances, log_jacobian }
    }
}

fn asinh(x: Expr<'_>) -> Expr<'_> {
    let (size, root) = (x.abs(), x.abs().if_below(HUGE, (1.0 + x * x).sqrt(), x.abs()));
    let value = size.if_below(HUGE, (size + x * x / (1.0 + root)).ln_1p(), size.ln() + LN_2);
    x.smooth(sign_of(x) * value, 1.0 / root, -x / root / root / root)
}
