//! Vectors of numbers that carry first and second derivatives.

use super::compact;
use crate::math::vector::functions::polynomial;
use crate::math::vector::Vector;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A value with its derivatives in `N` variables. With `N` = 0 it costs what the vector `V` does.
#[derive(Clone, Copy)]
pub struct Dual<V, const N: usize> {
    pub value: V,
    pub first: [V; N],
    /// Only the lower triangle is used.
    pub second: [[V; N]; N],
}

/// The dual with this value and these derivatives. A macro, because a closure would not take on the
/// instruction set.
macro_rules! dual {
    ($value:expr, |$i:ident| $first:expr, |$j:ident| $second:expr) => {{
        let mut result = Self::constant($value);
        for $i in 0..N {
            result.first[$i] = $first;
            for $j in 0..N {
                if $j <= $i {
                    result.second[$i][$j] = $second;
                }
            }
        }
        result
    }};
}

impl<V: Vector, const N: usize> Dual<V, N> {
    #[inline(always)]
    pub fn constant(value: V) -> Self {
        Self { value, first: [V::splat(0.0); N], second: [[V::splat(0.0); N]; N] }
    }

    /// The same constant in every lane.
    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self::constant(V::splat(value))
    }

    /// The variable with this index, in units of its own size, so that derivatives in a tiny or
    /// huge variable stay in range. Divide them by `value` at the end.
    #[inline(always)]
    pub fn variable(value: V, index: usize) -> Self {
        let mut result = Self::constant(value);
        if index < N {
            result.first[index] = value;
        }
        result
    }

    /// `yes` where the mask is set, else `no`.
    #[inline(always)]
    pub fn choose(mask: V::Mask, yes: Self, no: Self) -> Self {
        let value = V::choose(mask, yes.value, no.value);
        dual!(value, |i| V::choose(mask, yes.first[i], no.first[i]), |j| {
            V::choose(mask, yes.second[i][j], no.second[i][j])
        })
    }

    /// f(self), given f, f′ and two factors of f″, whose product alone might overflow.
    #[inline(always)]
    fn chain(self, value: V, slope: V, [left, right]: [V; 2]) -> Self {
        let Self { first, second, .. } = self;
        dual!(value, |i| slope * first[i], |j| (left * first[i])
            .mul_add(right * first[j], slope * second[i][j]))
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, y: Self, term: Self) -> Self {
        let Self { value, first, second } = self;
        dual!(
            value.mul_add(y.value, term.value),
            |i| first[i].mul_add(y.value, value.mul_add(y.first[i], term.first[i])),
            |j| {
                let cross = first[i].mul_add(y.first[j], first[j].mul_add(y.first[i], term.second[i][j]));
                second[i][j].mul_add(y.value, value.mul_add(y.second[i][j], cross))
            }
        )
    }

    /// `self * factor + term`, where those two are constants.
    #[inline(always)]
    pub fn affine(self, factor: V, term: V) -> Self {
        Self { value: self.value.mul_add(factor, term), ..self * factor }
    }

    /// `self + a * b`, where those two are constants.
    #[inline(always)]
    pub fn plus_product(self, a: f64, b: V) -> Self {
        Self { value: b.mul_add(V::splat(a), self.value), ..self }
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        let inverse = self.value.recip();
        let square = inverse * inverse;
        self.chain(inverse, square.negated(), [square, inverse * 2.0])
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        let slope = V::splat(0.5) / root;
        self.chain(root, slope, [slope, V::splat(-0.5) / self.value])
    }

    #[inline(always)]
    pub fn exp(self) -> Self {
        let power = compact::exp(self.value);
        self.chain(power, power, [power, V::splat(1.0)])
    }

    #[inline(always)]
    pub fn log(self) -> Self {
        let inverse = self.value.recip();
        self.chain(compact::log(self.value), inverse, [inverse, inverse.negated()])
    }

    #[inline(always)]
    pub fn log1p(self) -> Self {
        let inverse = (self.value + 1.0).recip();
        self.chain(compact::log1p(self.value), inverse, [inverse, inverse.negated()])
    }

    /// log(1 − exp(self)).
    #[inline(always)]
    pub fn log1mexp(self) -> Self {
        let (power, less_one) = compact::exp_and_expm1(self.value);
        let slope = power / less_one;
        self.chain(compact::log_complement(power, less_one), slope, [slope, V::splat(1.0) - slope])
    }

    /// The polynomial with these coefficients, lowest power first.
    #[inline(always)]
    pub fn polynomial<const TERMS: usize>(self, coefficients: &[f64; TERMS]) -> Self {
        let value = polynomial(self.value, coefficients);
        if N == 0 {
            return Self::constant(value);
        }
        let (mut slopes, mut bends) = ([0.0; TERMS], [0.0; TERMS]);
        for k in 1..TERMS {
            slopes[k - 1] = k as f64 * coefficients[k];
        }
        for k in 1..TERMS {
            bends[k - 1] = k as f64 * slopes[k];
        }
        let bend = polynomial(self.value, &bends);
        self.chain(value, polynomial(self.value, &slopes), [bend, V::splat(1.0)])
    }
}

/// Rows of the form `Trait method(x, y: Type) result;`.
macro_rules! arithmetic {
    ($($operator:ident $method:ident($x:ident, $y:ident: $type:ty) $result:expr;)*) => {$(
        impl<V: Vector, const N: usize> $operator<$type> for Dual<V, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $y: $type) -> Self {
                let $x = self;
                $result
            }
        }
    )*};
}

arithmetic! {
    Add add(x, y: Self) dual!(x.value + y.value, |i| x.first[i] + y.first[i], |j| x.second[i][j] + y.second[i][j]);
    Sub sub(x, y: Self) dual!(x.value - y.value, |i| x.first[i] - y.first[i], |j| x.second[i][j] - y.second[i][j]);
    Mul mul(x, y: Self) dual!(
        x.value * y.value,
        |i| x.first[i].mul_add(y.value, x.value * y.first[i]),
        |j| {
            let cross = x.first[i].mul_add(y.first[j], x.first[j] * y.first[i]);
            x.second[i][j].mul_add(y.value, x.value.mul_add(y.second[i][j], cross))
        }
    );
    Div div(x, y: Self) {
        let (value, inverse) = (x.value / y.value, y.value.recip());
        let (minus, mut first) = (value.negated(), x.first);
        for (slope, other) in first.iter_mut().zip(y.first) {
            *slope = minus.mul_add(other, *slope) * inverse;
        }
        dual!(value, |i| first[i], |j| {
            let cross = first[i].mul_add(y.first[j], first[j] * y.first[i]);
            (minus.mul_add(y.second[i][j], x.second[i][j]) - cross) * inverse
        })
    };
    Add add(x, y: V) Self { value: x.value + y, ..x };
    Sub sub(x, y: V) Self { value: x.value - y, ..x };
    Mul mul(x, y: V) dual!(x.value * y, |i| x.first[i] * y, |j| x.second[i][j] * y);
    Add add(x, y: f64) x + V::splat(y);
    Sub sub(x, y: f64) x - V::splat(y);
    Mul mul(x, y: f64) x * V::splat(y);
}

impl<V: Vector, const N: usize> Neg for Dual<V, N> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        dual!(self.value.negated(), |i| self.first[i].negated(), |j| self.second[i][j].negated())
    }
}
