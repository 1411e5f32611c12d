//! A number in two forms at once: plain, and as a sign and the logarithm of its size.
//!
//! The graph computes only the form that gets used. The logarithm never underflows; the plain form passes
//! through 0 with its derivatives, so it serves wherever the sign is not known beforehand.

use super::bounded::{Bounded, Choice};
use crate::graph::Expr;
use std::ops::{Add, Div, Mul, Neg};

/// A plain sum is used from the reciprocal of this up to it. The second derivative of its logarithm is one over
/// its square, which must not overflow.
const LARGEST_SUM: f64 = 1e140;

/// A plain product is used while neither factor is above this, and so near overflow.
const LARGEST_FACTOR: f64 = 1e280;

/// A difference of two logs above this has lost three digits.
const HUGE_LOG: f64 = 1e3;

#[derive(Clone, Copy)]
pub(super) struct Signed<'g> {
    pub plain: Bounded<'g>,
    pub log: Bounded<'g>,
    /// ±1. It is a constant only if the number cannot be 0.
    pub sign: Expr<'g>,
    /// Whether the plain form came first. Then it is the cheaper and the more accurate.
    pub is_plain: bool,
}

pub(super) fn sign_of(value: Expr<'_>) -> Expr<'_> {
    value.if_below(0.0, -1.0, 1.0)
}

impl<'g> Signed<'g> {
    /// The number `plain`, whose sign may be known.
    pub fn from_plain(plain: Bounded<'g>, sign: Option<f64>) -> Self {
        let sign = sign.map_or_else(|| sign_of(plain.value), |sign| plain.value.constant(sign));
        let is_one = plain.value.as_constant().is_some_and(|value| value.abs() == 1.0);
        Self {
            plain,
            log: if is_one { plain.constant(0.0) } else { plain.signed(sign).ln() },
            sign,
            is_plain: true,
        }
    }

    pub fn from_log(log: Bounded<'g>, sign: Expr<'g>) -> Self {
        Self { plain: log.exp().signed(sign), log, sign, is_plain: false }
    }

    pub fn positive(log: Bounded<'g>) -> Self {
        Self::from_log(log, log.value.constant(1.0))
    }

    pub fn known_sign(self) -> Option<f64> {
        self.sign.as_constant()
    }

    /// Its logarithm, which is NaN if it is negative.
    pub fn ln(self) -> Bounded<'g> {
        if self.known_sign() == Some(1.0) {
            return self.log;
        }
        let fault = self.sign.if_below(0.0, f64::NAN, 0.0);
        Bounded { value: self.log.value + fault, error: self.log.error + fault }
    }

    pub fn choose(choice: impl Choice<'g>, rare: Self, usual: Self) -> Self {
        let is_agreed = usual.known_sign().is_some() && usual.known_sign() == rare.known_sign();
        Self {
            plain: Bounded::choose(choice, rare.plain, usual.plain),
            log: Bounded::choose(choice, rare.log, usual.log),
            sign: if is_agreed { usual.sign } else { choice(rare.sign, usual.sign) },
            is_plain: usual.is_plain,
        }
    }

    pub fn recip(self) -> Self {
        if self.is_plain {
            Self { plain: self.plain.recip(), log: -self.log, ..self }
        } else {
            Self::from_log(-self.log, self.sign)
        }
    }

    /// The slope of the log of the sum of two `terms`, given the slopes of their own logs and `quotient`, the sum's
    /// slope over the sum. Where the sum's log is huge that quotient cancels, and their weighted mean does not.
    pub fn rate_of_sum(terms: [Self; 2], rates: [Self; 2], quotient: Self) -> Self {
        let by_size = |first, second| terms[0].log.value.if_below(terms[1].log.value, first, second);
        let [[smaller, larger], [minor, major]] =
            [terms, rates].map(|[a, b]| [Self::choose(by_size, a, b), Self::choose(by_size, b, a)]);
        let ratio = Self::from_log(smaller.log - larger.log, smaller.sign * larger.sign).plain;
        let weight = ratio * (ratio.constant(1.0) + ratio).recip();
        let mean =
            Self::from_plain(major.plain + weight * (minor.plain - major.plain), quotient.known_sign());
        // A fit would gain nothing from it but a longer program.
        let bound = larger.sign.constant(HUGE_LOG).unless_differentiated(larger.sign.constant(f64::INFINITY));
        let is_huge = |rare: Expr<'g>, usual| {
            bound.if_rarely_below(larger.log.value.abs(), rare.unless_differentiated(usual), usual)
        };
        let is_better = |a, b| mean.log.error.if_below(quotient.log.error.min(f64::INFINITY), a, b);
        let is_lost = |a, b| quotient.log.error.if_below(f64::EPSILON.recip(), b, a);
        Self::choose(is_huge, Self::choose(is_lost, mean, Self::choose(is_better, mean, quotient)), quotient)
    }

    /// The sum as the larger term times 1 ± their ratio.
    fn add_in_logs(self, other: Self) -> (Bounded<'g>, Expr<'g>) {
        let by_size = |first, second| self.log.value.if_below(other.log.value, first, second);
        let [smaller, larger] =
            [[self, other], [other, self]].map(|[a, b]| Bounded::choose(by_size, a.log, b.log));
        let is_zero = |rare, usual| smaller.value.if_rarely_below(f64::MIN, rare, usual);
        let ratio = Bounded::choose(is_zero, smaller, smaller - larger);
        let alike = self.sign * other.sign;
        let rest = match alike.as_constant() {
            Some(1.0) => ratio.ln_1p_exp(),
            Some(_) => ratio.ln_1m_exp(),
            None => Bounded::choose(|a, b| alike.if_below(0.0, a, b), ratio.ln_1m_exp(), ratio.ln_1p_exp()),
        };
        (larger + rest, by_size(other.sign, self.sign))
    }
}

impl Neg for Signed<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { plain: -self.plain, sign: -self.sign, ..self }
    }
}

impl Add for Signed<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let known = self.known_sign().filter(|_| self.known_sign() == other.known_sign());
        let direct = Self::from_plain(self.plain + other.plain, known);
        let (log, sign) = self.add_in_logs(other);
        let is_plain = self.is_plain && other.is_plain;
        let in_logs = Self { log, sign, is_plain, ..direct };
        if known.is_some() && !is_plain {
            return in_logs;
        }
        // NaN, from ∞ − ∞, counts as out of range.
        let size = direct.plain.value.abs().if_below(LARGEST_SUM, direct.plain.value.abs(), 0.0);
        let out_of_range = |rare, usual| size.if_rarely_below(LARGEST_SUM.recip(), rare, usual);
        Self { plain: direct.plain, is_plain, ..Self::choose(out_of_range, in_logs, direct) }
    }
}

impl Mul for Signed<'_> {
    type Output = Self;

    #[allow(clippy::suspicious_arithmetic_impl)]
    fn mul(self, other: Self) -> Self {
        let (log, sign) = (self.log + other.log, self.sign * other.sign);
        let direct = self.plain * other.plain;
        let is_plain = self.is_plain && other.is_plain;
        // One factor may overflow where the product does not.
        let largest = self.plain.value.abs().max(other.plain.value.abs());
        let overflows = |rare, usual| largest.if_rarely_above(LARGEST_FACTOR, rare, usual);
        Self { plain: Bounded::choose(overflows, log.exp().signed(sign), direct), log, sign, is_plain }
    }
}

impl Div for Signed<'_> {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.mul(other.recip())
    }
}
