//! Expressions with a running bound on their rounding error (Higham 2002, section 3.3).
//!
//! The bound is to first order, in units of the machine epsilon, and NaN where the first order is not enough. It is
//! only ever compared, so it adds nothing to the cost of derivatives.

use crate::graph::Expr;
use std::ops::{Add, Mul, Neg, Sub};

/// The error of a result that has underflowed: a little over the least double, in units of the epsilon.
const UNDERFLOW: f64 = 1e-307;

#[derive(Clone, Copy)]
pub(super) struct Bounded<'g> {
    pub value: Expr<'g>,
    pub error: Expr<'g>,
}

/// A choice between two expressions, the first of which is the rare one.
pub(super) trait Choice<'g>: Fn(Expr<'g>, Expr<'g>) -> Expr<'g> + Copy {}

impl<'g, F: Fn(Expr<'g>, Expr<'g>) -> Expr<'g> + Copy> Choice<'g> for F {}

impl<'g> Bounded<'g> {
    pub fn exact(value: Expr<'g>) -> Self {
        Self { value, error: value.constant(0.0) }
    }

    /// A number that has been rounded once, on top of an `inherited` error.
    pub fn rounded(value: Expr<'g>, inherited: Expr<'g>) -> Self {
        Self { value, error: inherited + value.abs() }
    }

    pub fn constant(self, value: f64) -> Self {
        Self::exact(self.value.constant(value))
    }

    /// `value`, a function of this number whose derivative has the size `slope`.
    pub fn through(self, value: Expr<'g>, slope: Expr<'g>) -> Self {
        Self::rounded(value, self.passed_on(slope))
    }

    /// The error that a function with this `slope` inherits. A slope says nothing over an error as large as the
    /// number itself, and then it is NaN.
    pub fn passed_on(self, slope: Expr<'g>) -> Expr<'g> {
        // A number that has overflowed has an infinite error, but is known to be huge.
        let error = self.error.constant(f64::MAX).min(self.error) * (2.0 * f64::EPSILON);
        slope.mul_add(self.error, error.if_below(1.0 + self.value.abs(), UNDERFLOW, f64::NAN))
    }

    pub fn choose(choice: impl Choice<'g>, rare: Self, usual: Self) -> Self {
        Self { value: choice(rare.value, usual.value), error: choice(rare.error, usual.error) }
    }

    /// This times ±1.
    pub fn signed(self, sign: Expr<'g>) -> Self {
        Self { value: sign.mul_add(self.value, 0.0), ..self }
    }

    pub fn recip(self) -> Self {
        let value = 1.0 / self.value;
        Self::rounded(value, value.abs() * self.share_of(self.value.abs()) + UNDERFLOW)
    }

    pub fn exp(self) -> Self {
        let value = self.value.exp();
        Self { value, error: self.passed_on(value) + value }
    }

    pub fn exp_m1(self) -> Self {
        let value = self.value.exp_m1();
        self.through(value, value + 1.0)
    }

    pub fn ln(self) -> Self {
        Self::rounded(self.value.ln(), self.share_of(self.value.abs()))
    }

    pub fn ln_1p(self) -> Self {
        Self::rounded(self.value.ln_1p(), self.share_of(1.0 + self.value))
    }

    /// log(1 + eˣ).
    pub fn ln_1p_exp(self) -> Self {
        let value = self.value.ln_1p_exp();
        // The slope, eˣ/(1 + eˣ), is below both 1 and the result.
        self.through(value, value.min(1.0))
    }

    /// log(1 − eˣ).
    pub fn ln_1m_exp(self) -> Self {
        let value = self.value.ln_1m_exp();
        Self::rounded(value, unless_all(self.passed_on((self.value - value).exp())))
    }

    /// Its error as a share of `size`.
    fn share_of(self, size: Expr<'g>) -> Expr<'g> {
        match self.error.as_constant() {
            Some(0.0) => self.error,
            _ => unless_all(self.error / size),
        }
    }
}

/// A relative error, or NaN if it leaves room for 0: no logarithm or reciprocal is then known.
fn unless_all(share: Expr<'_>) -> Expr<'_> {
    share.if_below(0.5 / f64::EPSILON, share, f64::NAN)
}

impl Neg for Bounded<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Add for Bounded<'_> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        match [self, other].map(|term| term.value.as_constant()) {
            [Some(0.0), _] => other,
            [_, Some(0.0)] => self,
            _ => Self::rounded(self.value + other.value, self.error + other.error),
        }
    }
}

impl Sub for Bounded<'_> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Mul for Bounded<'_> {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let largest = other.error.mul_add(f64::EPSILON, other.value.abs());
        let inherited = largest.mul_add(self.error, UNDERFLOW);
        Self::rounded(self.value * other.value, self.value.abs().mul_add(other.error, inherited))
    }
}
