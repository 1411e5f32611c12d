//! The arithmetic that keeps both tails: each subexpression v is held as v, log|v| and log|log|v||, each with
//! its derivative by the formula's variable.
//!
//! The second form keeps a v near 0, and the third one near 1, however near. An exponential or a logarithm
//! only moves between the forms, so the steps of `1 - (1 - G^a)^b` lose nothing. Differentiating here, node by
//! node, leaves the graph's own two orders of derivatives for the parameters.

use super::bounded::{Bounded, Choice};
use super::formula::Function;
use super::signed::{sign_of, Signed};
use crate::family::point::NEGLIGIBLE;
use crate::graph::Expr;
use std::f64::consts::LN_2;
use std::ops::{Add, Mul, Neg};

/// The derivatives of a [`Number`] v.
#[derive(Clone, Copy)]
pub(super) struct Slopes<'g> {
    /// Of v.
    pub value: Signed<'g>,
    /// Of log|v|.
    pub log: Signed<'g>,
    /// Of log|log|v||.
    pub log_log: Signed<'g>,
}

#[derive(Clone, Copy)]
pub(super) struct Number<'g> {
    pub value: Signed<'g>,
    /// log|v|, whose plain form is the logarithm in `value`.
    pub log: Signed<'g>,
    /// None, if it depends on the parameters alone.
    pub slopes: Option<Slopes<'g>>,
}

/// Chooses the first of two expressions where `log` is that of a negligible number.
fn if_negligible<'g>(log: Bounded<'g>) -> impl Choice<'g> {
    move |rare, usual| log.value.if_rarely_below(-NEGLIGIBLE, rare, usual)
}

/// The sum of those that there are.
fn sum<'g>(a: Option<Signed<'g>>, b: Option<Signed<'g>>) -> Option<Signed<'g>> {
    a.into_iter().chain(b).reduce(Add::add)
}

impl<'g> Number<'g> {
    /// The number `value`, with this derivative. `side` is the sign of its logarithm, if that is known.
    pub fn new(value: Signed<'g>, side: Option<f64>, slope: Option<Signed<'g>>) -> Self {
        let log = Signed::from_plain(value.log, side);
        let slopes =
            slope.map(|slope| Slopes { value: slope, log: slope / value, log_log: slope / value / log });
        Self { value, log, slopes }
    }

    /// A fixed number, in the graph of `like`. Unless it is whole, it counts as rounded.
    pub fn constant(like: Expr<'g>, value: f64) -> Self {
        let error = like.constant(if value.fract() == 0.0 { 0.0 } else { value.abs() });
        let sign = |value: f64| (value != 0.0).then(|| value.signum());
        let plain = Bounded { value: like.constant(value), error };
        Self::new(Signed::from_plain(plain, sign(value)), sign(value.abs() - 1.0), None)
    }

    /// A fixed number in the same graph.
    pub fn with_value(self, value: f64) -> Self {
        Self::constant(self.value.sign, value)
    }

    /// `below` where this is below 0, and `otherwise` elsewhere.
    pub fn choose(self, below: Self, otherwise: Self) -> Self {
        let Signed { plain, log, sign, .. } = self.value;
        // The plain form alone is exactly 0 at a tie, and the sign alone survives underflow and ∞ − ∞.
        let extreme = log.value.if_below(f64::MIN, 0.0, sign);
        let side = sign.constant(0.0).if_below(plain.value.abs(), plain.value, extreme);
        let is_below = move |a, b| side.if_below(0.0, a, b);
        let pick = |a: Signed<'g>, b: Signed<'g>| Signed {
            is_plain: a.is_plain && b.is_plain,
            ..Signed::choose(is_below, a, b)
        };
        let zero = self.with_value(0.0).value;
        let varies = [self, below, otherwise].iter().any(|number| number.slopes.is_some());
        let [a, b] = [below, otherwise]
            .map(|branch| branch.slopes.unwrap_or(Slopes { value: zero, log: zero, log_log: zero }));
        let slopes = varies.then(|| Slopes {
            value: pick(a.value, b.value),
            log: pick(a.log, b.log),
            log_log: pick(a.log_log, b.log_log),
        });
        Self { value: pick(below.value, otherwise.value), log: pick(below.log, otherwise.log), slopes }
    }

    pub fn apply(self, function: Function) -> Self {
        let z = self.value.plain;
        match function {
            Function::Negative => -self,
            Function::Reciprocal => self.recip(),
            Function::OnePlus => self.one_plus(),
            Function::Exp => self.exp(),
            Function::Ln => self.ln(),
            Function::Sin => self.near_identity(z.value.sin(), self.cos_only(), None),
            Function::Cos => self.through(z.value.cos(), -self.constant_copy().apply(Function::Sin).value),
            Function::Atan => {
                let slope = (self.constant_copy() * self.constant_copy()).one_plus().recip();
                self.near_identity(z.value.atan(), slope.value, self.value.known_sign())
            }
            Function::LnGamma => {
                // The terms of Stirling's formula are this large, even where their sum is 0.
                let terms = 1.0 + z.value.ln().abs();
                let slope =
                    Bounded::rounded(z.value.digamma(), terms + z.error * (1.0 + 1.0 / z.value) / z.value);
                let propagated = z.through(z.value.ln_gamma(), slope.value.abs());
                let plain = Bounded { error: propagated.error + 2.0 * (1.0 + z.value) * terms, ..propagated };
                let slope = self.slopes.map(|inner| Signed::from_plain(slope, None) * inner.value);
                Self::new(Signed::from_plain(plain, None), None, slope)
            }
        }
    }

    pub fn exp(self) -> Self {
        let value = Signed::positive(self.value.plain);
        let slopes = self.slopes.map(|z| Slopes { value: value * z.value, log: z.value, log_log: z.log });
        Self { value, log: self.value, slopes }
    }

    pub fn ln(self) -> Self {
        let value = Signed { plain: self.value.ln(), ..self.log };
        let value = match self.value.known_sign() {
            Some(1.0) => value,
            _ => Signed { log: Signed { sign: self.value.sign, ..value }.ln(), ..value },
        };
        let log = Signed::from_plain(value.log, None);
        let slopes = self.slopes.map(|z| Slopes { value: z.log, log: z.log_log, log_log: z.log_log / log });
        Self { value, log, slopes }
    }

    pub fn recip(self) -> Self {
        let value = self.value.recip();
        let slopes = self.slopes.map(|z| Slopes { value: -(value * z.log), log: -z.log, ..z });
        Self { value, log: -self.log, slopes }
    }

    pub fn exp_m1(self) -> Self {
        self.exp().minus_one()
    }

    /// u − 1, for a positive u = eᵗ.
    fn minus_one(self) -> Self {
        let t = self.log;
        let (is_tiny, is_far_below) = (if_negligible(t.log), if_negligible(t.plain));
        // log|u − 1| and log|1 − 1/u| differ by t. Each is found without subtracting it.
        let shared = Bounded::choose(is_tiny, t.log, t.plain.signed(-t.sign).ln_1m_exp());
        let [log, inverse_log] = [t.sign, -t.sign].map(|sign| match sign.as_constant() {
            Some(1.0) => shared + t.plain.signed(t.sign),
            Some(_) => shared,
            None => Bounded::choose(|a, b| sign.if_below(0.0, a, b), shared, shared + t.plain.signed(t.sign)),
        });
        let is_plain = self.value.is_plain;
        let plain = if is_plain { self.value.plain - t.plain.constant(1.0) } else { t.plain.exp_m1() };
        let value = Signed { plain, log, sign: t.sign, is_plain };
        let side = if t.known_sign() == Some(-1.0) { t.sign } else { sign_of(t.plain.value - LN_2) };
        let log_log = Bounded::choose(is_far_below, t.plain, log.signed(side).ln());
        let log = Signed { plain: log, log: log_log, sign: side, is_plain: false };
        let slopes = self.slopes.map(|u| {
            let rate = Signed::choose(is_tiny, u.log_log, u.log / Signed::from_log(inverse_log, t.sign));
            Slopes { value: u.value, log: rate, log_log: Signed::choose(is_far_below, u.log, rate / log) }
        });
        Self { value, log, slopes }
    }

    pub fn one_plus(self) -> Self {
        let z = self.value;
        if z.known_sign() == Some(-1.0) {
            return -(-self).minus_one();
        }
        let (is_tiny, plain) = (if_negligible(z.log), z.plain.constant(1.0) + z.plain);
        let is_positive = z.known_sign().is_some();
        let (log, sign) = if is_positive {
            (z.log.ln_1p_exp(), z.sign)
        } else {
            let is_negative = |rare, usual| plain.value.if_rarely_below(0.0, rare, usual);
            let is_huge = |rare, usual| plain.value.abs().if_rarely_above(NEGLIGIBLE.exp(), rare, usual);
            let log = Bounded::choose(is_negative, (-plain).ln(), z.plain.ln_1p());
            (Bounded::choose(is_huge, z.log, log), sign_of(plain.value))
        };
        let value = Signed { plain, log, sign, is_plain: z.is_plain };
        let usual = Signed::from_plain(log, z.known_sign());
        let log = Signed { plain: log, is_plain: false, ..Signed::choose(is_tiny, z, usual) };
        let slopes = self.slopes.map(|inner| {
            // z/(1 + z) times the slope of log z does not cancel where z is huge.
            let rate = if is_positive {
                inner.log / Signed::positive((-z.log).ln_1p_exp())
            } else {
                inner.value / value
            };
            Slopes { value: inner.value, log: rate, log_log: Signed::choose(is_tiny, inner.log, rate / log) }
        });
        Self { value, log, slopes }
    }

    /// The same number without its derivatives.
    fn constant_copy(self) -> Self {
        Self { slopes: None, ..self }
    }

    fn cos_only(self) -> Signed<'g> {
        let z = self.value.plain;
        Signed::from_plain(z.through(z.value.cos(), z.value.sin().abs()), None)
    }

    /// `value`, a function of this number with the derivative `slope`.
    fn through(self, value: Expr<'g>, slope: Signed<'g>) -> Self {
        let plain = self.value.plain.through(value, slope.plain.value.abs());
        Self::new(Signed::from_plain(plain, None), None, self.slopes.map(|inner| slope * inner.value))
    }

    /// The same for a function that is its own argument near 0, and so keeps one that has underflowed.
    fn near_identity(self, value: Expr<'g>, slope: Signed<'g>, sign: Option<f64>) -> Self {
        let is_tiny = if_negligible(self.value.log);
        let usual = Signed::from_plain(self.value.plain.through(value, slope.plain.value.abs()), sign);
        let value =
            Signed { plain: usual.plain, is_plain: false, ..Signed::choose(is_tiny, self.value, usual) };
        let result = Self::new(value, None, None);
        let slopes = self.slopes.map(|inner| {
            let rate = Signed::choose(is_tiny, inner.log, slope * inner.value / value);
            Slopes { value: slope * inner.value, log: rate, log_log: rate / result.log }
        });
        Self { slopes, ..result }
    }
}

impl Neg for Number<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, slopes: self.slopes.map(|z| Slopes { value: -z.value, ..z }), ..self }
    }
}

impl Add for Number<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let value = self.value + other.value;
        let is_above_one =
            value.known_sign().is_some() && [self, other].iter().any(|v| v.log.known_sign() == Some(1.0));
        let slope = sum(self.slopes.map(|z| z.value), other.slopes.map(|z| z.value));
        let sum = Self::new(value, is_above_one.then_some(1.0), slope);
        let (Some(a), Some(b), Some(of_sum)) = (self.slopes, other.slopes, sum.slopes) else { return sum };
        let log = Signed::rate_of_sum([self.value, other.value], [a.log, b.log], of_sum.log);
        Self { slopes: Some(Slopes { log, log_log: log / sum.log, ..of_sum }), ..sum }
    }
}

impl Mul for Number<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (value, log) = (self.value * other.value, self.log + other.log);
        let slope =
            sum(self.slopes.map(|z| z.value * other.value), other.slopes.map(|z| z.value * self.value));
        let rate = sum(self.slopes.map(|z| z.log), other.slopes.map(|z| z.log));
        let log_log = |quotient| match (self.slopes, other.slopes) {
            (Some(a), Some(b)) => {
                Signed::rate_of_sum([self.log, other.log], [a.log_log, b.log_log], quotient)
            }
            _ => quotient,
        };
        let slopes =
            slope.zip(rate).map(|(value, rate)| Slopes { value, log: rate, log_log: log_log(rate / log) });
        Self { value, log, slopes }
    }
}
