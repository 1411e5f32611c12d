//! Numbers of many bits that carry a bound on their error: ball arithmetic (van der Hoeven 2009).

use num_bigint::{BigInt, Sign};
use std::f64::consts::LN_2;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::LazyLock;

/// The most bits that are ever used: enough to find e⁻²⁸⁰⁰ as a difference from 1.
pub(super) const MOST_BITS: u64 = 4096;

/// The log₂ of the largest argument of an exponential or a sine. Beyond it, sizes held as doubles lose whole bits.
const LARGEST_ARGUMENT: f64 = 40.0;

/// The far tails of the normal cdf are found to a third of this many bits, since more would take a long series.
const NORMAL_BITS: u64 = 384;

static PI: LazyLock<Ball> = LazyLock::new(|| Ball::new(1.0, MOST_BITS + 256).atan().doubled(2));
static NORMAL_PEAK: LazyLock<Ball> =
    LazyLock::new(|| (-&Ball::pi(MOST_BITS + 256).doubled(1).ln().doubled(-1)).exp());

/// The numbers within 2^`radius` of `mantissa` × 2^`exponent`. The radius is infinite where more bits might give
/// a number, and NaN where there is none.
#[derive(Clone, Debug)]
pub(super) struct Ball {
    mantissa: BigInt,
    exponent: i64,
    /// The log₂ of the centre's size.
    size: f64,
    radius: f64,
    /// How many bits results keep.
    bits: u64,
}

/// log₂(2ᵃ + 2ᵇ).
fn log_sum(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::NAN
    } else if a.is_infinite() || b.is_infinite() {
        a.max(b)
    } else {
        a.max(b) + (-(a - b).abs()).exp2().ln_1p() / LN_2
    }
}

/// The leading bits of a number as a double, and the power of 2 that multiplies them.
fn leading(mantissa: &BigInt) -> (f64, i64) {
    let digits = mantissa.iter_u64_digits();
    let skipped = digits.len().saturating_sub(2);
    let top = digits.rev().take(2).fold(0_u128, |top, digit| top << 64 | u128::from(digit)) as f64;
    (if mantissa.sign() == Sign::Minus { -top } else { top }, 64 * skipped as i64)
}

impl Ball {
    /// Exactly this double.
    pub fn new(value: f64, bits: u64) -> Self {
        if !value.is_finite() {
            return Self::new(0.0, bits).widened(value.abs());
        }
        let (biased, fraction) = ((value.to_bits() >> 52 & 0x7ff) as i64, value.to_bits() & ((1 << 52) - 1));
        let mantissa = (fraction | u64::from(biased > 0) << 52) as i64 * value.signum() as i64;
        let zeros = mantissa.trailing_zeros() % 64;
        Self::rounded(
            (mantissa >> zeros).into(),
            biased.max(1) - 1075 + i64::from(zeros),
            f64::NEG_INFINITY,
            bits,
        )
    }

    /// The shortest decimal that reads as this double, which is what its author typed.
    pub fn decimal(value: f64, bits: u64) -> Self {
        let text = format!("{value:e}");
        let (digits, power) = text.split_once('e').unwrap_or_default();
        let power = power.parse::<i32>().unwrap_or(0)
            - digits.split_once('.').map_or(0, |parts| parts.1.len() as i32);
        let integer = |number: BigInt| Self::rounded(number, 0, f64::NEG_INFINITY, bits);
        let ten = integer(BigInt::from(10).pow(power.unsigned_abs()));
        let digits = integer(digits.replace('.', "").parse().unwrap_or_default());
        &digits * &if power < 0 { ten.recip() } else { ten }
    }

    pub fn pi(bits: u64) -> Self {
        Self::rounded(PI.mantissa.clone(), PI.exponent, PI.radius, bits)
    }

    fn rounded(mut mantissa: BigInt, mut exponent: i64, mut radius: f64, bits: u64) -> Self {
        let excess = mantissa.bits().saturating_sub(bits);
        if excess > 0 {
            (mantissa, exponent) = (mantissa >> excess, exponent + excess as i64);
            radius = log_sum(radius, exponent as f64);
        }
        let (top, shift) = leading(&mantissa);
        let size = top.abs().log2() + (shift + exponent) as f64;
        // Repeated squares could otherwise overflow the exponent itself.
        if size.is_finite() && size.abs() > (LARGEST_ARGUMENT + 4.0).exp2() {
            return Self::beyond(size, bits).widened(radius);
        }
        Self { exponent: if top == 0.0 { 0 } else { exponent }, mantissa, size, radius, bits }
    }

    /// A number too large or too small to hold, as `log` is positive or negative.
    fn beyond(log: f64, bits: u64) -> Self {
        let limit = LARGEST_ARGUMENT.exp2().copysign(log);
        Self::new(1.0, bits).doubled(limit as i64).widened(if log > 0.0 {
            f64::INFINITY
        } else {
            limit + 1.0
        })
    }

    /// Another number of as many bits.
    pub fn like(&self, value: f64) -> Self {
        Self::new(value, self.bits)
    }

    /// The same, with a further error of 2^`radius`.
    pub fn widened(self, radius: f64) -> Self {
        Self { radius: log_sum(self.radius, radius), ..self }
    }

    /// The same, with a further relative error.
    pub fn doubted(self, share: f64) -> Self {
        let radius = self.size + share.log2();
        self.widened(radius)
    }

    /// This times 2ⁿ.
    pub fn doubled(self, n: i64) -> Self {
        Self {
            exponent: self.exponent + n,
            size: self.size + n as f64,
            radius: self.radius + n as f64,
            ..self
        }
    }

    /// The nearest double, near enough.
    pub fn value(&self) -> f64 {
        let (top, shift) = leading(&self.mantissa);
        let power = (shift + self.exponent).clamp(-2000, 2000) as i32;
        top * 2_f64.powi(power / 2) * 2_f64.powi(power - power / 2)
    }

    /// The natural log of its centre's size.
    pub fn log_size(&self) -> f64 {
        self.size * LN_2
    }

    /// The log₂ of a bound on its size.
    pub fn bound(&self) -> f64 {
        log_sum(self.size, self.radius)
    }

    pub fn error(&self) -> f64 {
        self.radius.exp2()
    }

    pub fn relative_error(&self) -> f64 {
        if self.size == f64::NEG_INFINITY {
            f64::INFINITY
        } else {
            (self.radius - self.size).exp2()
        }
    }

    pub fn may_be_zero(&self) -> bool {
        self.relative_error() > 0.5
    }

    pub fn is_nan(&self) -> bool {
        self.radius.is_nan()
    }

    pub fn is_negative(&self) -> bool {
        self.mantissa.sign() == Sign::Minus && !self.may_be_zero()
    }

    /// Whether it is too large or too small to show beside 1 in any number of bits that is used.
    pub fn is_remote(&self) -> bool {
        self.size.is_finite() && self.size.abs() > MOST_BITS as f64
    }

    /// A result that this argument leaves open.
    pub fn undetermined(&self) -> Self {
        self.like(if self.is_nan() { f64::NAN } else { f64::INFINITY })
    }

    pub fn recip(&self) -> Self {
        if self.may_be_zero() || self.is_nan() {
            return self.undetermined();
        }
        let shift = self.bits + self.mantissa.bits();
        let exponent = -self.exponent - shift as i64;
        let radius = log_sum(self.radius - 2.0 * self.size + 1.0, exponent as f64);
        Self::rounded((BigInt::from(1) << shift) / &self.mantissa, exponent, radius, self.bits)
    }

    fn over(&self, divisor: u32) -> Self {
        let shift = (self.bits + 32).saturating_sub(self.mantissa.bits());
        let exponent = self.exponent - shift as i64;
        let lost = if self.size.is_finite() { exponent as f64 } else { self.size };
        let radius = log_sum(self.radius - f64::from(divisor).log2(), lost);
        Self::rounded((&self.mantissa << shift) / divisor, exponent, radius, self.bits)
    }

    /// The sum of a series that starts with this term, to `bits` bits. `next` makes term k from the one before.
    /// By the time that they are negligible, the terms must halve at each step, or alternate in sign.
    fn series(self, bits: u64, next: impl Fn(&Self, u32) -> Self) -> Self {
        let (mut sum, mut term) = (self.clone(), self);
        let floor = sum.bound() - bits as f64;
        for k in 1..=4 * MOST_BITS as u32 {
            term = next(&term, k);
            if term.bound() <= floor || term.is_nan() {
                return sum.widened(term.bound() + 1.0);
            }
            sum = &sum + &term;
        }
        sum.undetermined()
    }

    /// How often to halve an argument, so that its series is about as long as the doubling back.
    fn halvings(&self) -> i64 {
        (self.bound() + 0.7 * (self.bits as f64).sqrt()).max(0.0) as i64
    }

    pub fn exp(&self) -> Self {
        if self.size > LARGEST_ARGUMENT && !self.may_be_zero() && !self.is_nan() {
            return Self::beyond(self.value(), self.bits);
        }
        if self.radius > 0.0 || self.is_nan() {
            return self.undetermined();
        }
        let small = self.clone().doubled(-self.halvings());
        let root = self.like(1.0).series(self.bits, |term, k| (term * &small).over(k));
        (0..self.halvings()).fold(root, |root, _| &root * &root)
    }

    /// z + sign·z³/3 + z⁵/5 + …, for a tiny z: atanh z, or with a negative sign atan z.
    fn odd_series(self, sign: f64) -> Self {
        let square = &(&self * &self) * &self.like(sign);
        let bits = self.bits;
        self.series(bits, |term, k| (&(term * &square) * &term.like(f64::from(2 * k - 1))).over(2 * k + 1))
    }

    pub fn ln(&self) -> Self {
        if self.is_negative() {
            return self.like(f64::NAN);
        }
        if self.may_be_zero() || self.is_nan() {
            return self.undetermined();
        }
        // A guess in doubles leaves the logarithm of a number within 1e-4 of 1, and mostly far nearer.
        let (guess, one) = (self.like(self.log_size()), self.like(1.0));
        let ratio = self * &(-&guess).exp();
        &guess + &(&(&ratio - &one) * &(&ratio + &one).recip()).odd_series(1.0).doubled(1)
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> (Self, Self) {
        if self.size > LARGEST_ARGUMENT || self.radius > 0.0 || self.is_nan() {
            return (self.undetermined(), self.undetermined());
        }
        let small = self.clone().doubled(-self.halvings());
        let square = -&(&small * &small);
        let sin = small.series(self.bits, |term, k| (term * &square).over(2 * k * (2 * k + 1)));
        let cos = self.like(1.0).series(self.bits, |term, k| (term * &square).over(2 * k * (2 * k - 1)));
        (0..self.halvings()).fold((sin, cos), |(sin, cos), _| {
            ((&sin * &cos).doubled(1), &self.like(1.0) - &(&sin * &sin).doubled(1))
        })
    }

    pub fn atan(&self) -> Self {
        if self.is_nan() || (self.may_be_zero() && self.radius > -1.0) {
            return self.undetermined();
        }
        let guess = self.like(self.value().atan());
        let (sin, cos) = guess.sin_cos();
        let rest = &(&(self * &cos) - &sin) * &(&cos + &(self * &sin)).recip();
        &guess + &rest.odd_series(-1.0)
    }

    /// The normal cdf and density.
    pub fn normal(&self) -> (Self, Self) {
        let (square, bits) = (self * self, self.bits);
        if self.is_nan() || (self.may_be_zero() && self.radius > -1.0) {
            return (self.undetermined(), self.undetermined());
        }
        let density = &(-&square).doubled(-1).exp() * &NORMAL_PEAK;
        // Up to here the series loses half of these bits at most, and from here the asymptotic one has half.
        let spent = bits.min(NORMAL_BITS);
        if square.value() < LN_2 * spent as f64 {
            let sum = self.clone().series(bits, |term, k| (term * &square).over(2 * k + 1));
            return (&self.like(0.5) + &(&density * &sum), density);
        }
        let step = -&square.recip();
        let mills =
            self.recip().series(spent / 3, |term, k| &(term * &step) * &self.like(f64::from(2 * k - 1)));
        (&self.like(if self.is_negative() { 0.0 } else { 1.0 }) - &(&density * &mills), density)
    }
}

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        Ball { mantissa: -&self.mantissa, ..*self }
    }
}

impl Add for &Ball {
    type Output = Ball;

    fn add(self, other: Self) -> Ball {
        let (large, small) = if self.size < other.size { (other, self) } else { (self, other) };
        if small.size == f64::NEG_INFINITY || large.size - small.size > self.bits as f64 {
            return Ball { bits: self.bits, ..large.clone() }.widened(small.bound());
        }
        let exponent = self.exponent.min(other.exponent);
        let [a, b] = [self, other].map(|term| &term.mantissa << (term.exponent - exponent) as u64);
        Ball::rounded(a + b, exponent, log_sum(self.radius, other.radius), self.bits)
    }
}

impl Sub for &Ball {
    type Output = Ball;

    fn sub(self, other: Self) -> Ball {
        self.add(&-other)
    }
}

impl Mul for &Ball {
    type Output = Ball;

    #[allow(clippy::suspicious_arithmetic_impl)]
    fn mul(self, other: Self) -> Ball {
        // The log of a product, in which an exact 0 wins over an unbounded factor.
        let times = |a: f64, b: f64| {
            if a.min(b) == f64::NEG_INFINITY && !a.is_nan() && !b.is_nan() {
                a.min(b)
            } else {
                a + b
            }
        };
        let radius = log_sum(times(self.radius, other.bound()), times(other.radius, self.size));
        Ball::rounded(&self.mantissa * &other.mantissa, self.exponent + other.exponent, radius, self.bits)
    }
}
