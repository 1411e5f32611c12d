//! The functions that formulas are written in.

use super::expression::{Binary, Expr, Node, Operand, Unary};
use super::scalar::ScalarFunction;
use std::f64::consts::TAU;

impl<'g> Expr<'g> {
    /// √x.
    pub fn sqrt(self) -> Self {
        self.unary(Unary::Sqrt)
    }

    /// |x|.
    pub fn abs(self) -> Self {
        self.as_constant().map_or_else(|| self.unary(Unary::Abs), |value| self.constant(value.abs()))
    }

    /// −|x|.
    pub fn neg_abs(self) -> Self {
        self.unary(Unary::NegAbs)
    }

    /// The positive root of r² + 2xr = `constant`, in whichever form does not cancel.
    pub fn positive_root(self, constant: Self) -> Self {
        let sum = (self * self + constant).sqrt() - self.neg_abs();
        self.if_below(0.0, sum, constant / sum)
    }

    /// eˣ.
    pub fn exp(self) -> Self {
        self.unary(Unary::Exp)
    }

    /// eˣ − 1.
    pub fn exp_m1(self) -> Self {
        self.unary(Unary::Expm1)
    }

    /// log x. A parameter that is differentiated by its logarithm, or the reciprocal of one, gives
    /// that logarithm itself, so that a scale of 1e300 does not overflow a second derivative.
    pub fn ln(self) -> Self {
        let graph = self.graph;
        match self.node() {
            Node::Smooth { value, of, .. } if graph.at(of).node() == Node::Unary(Unary::Ln, value) => {
                graph.at(of)
            }
            Node::Binary(Binary::Div, one, x) if graph.at(one).as_constant() == Some(1.0) => {
                -graph.at(x).ln()
            }
            Node::Binary(Binary::Mul, x, factor) => match (graph.at(x).node(), graph.at(factor).node()) {
                // A time that covariates have scaled by e^eta, whose square may be beyond a double.
                (Node::Input(_), Node::Unary(Unary::Exp, eta)) => graph.at(x).ln() + graph.at(eta),
                _ => self.unary(Unary::Ln),
            },
            _ => self.unary(Unary::Ln),
        }
    }

    /// This positive number as the exponential of its logarithm: the variable to differentiate
    /// by, and the same number as a function of that variable.
    pub fn by_logarithm(self) -> (Self, Self) {
        // An objective's values must be those that its derivatives come with.
        self.graph.differentiated.set(true);
        let logarithm = self.ln();
        (logarithm, logarithm.smooth(self, self, self))
    }

    /// log(1 + x).
    pub fn ln_1p(self) -> Self {
        self.unary(Unary::Ln1p)
    }

    /// log(1 − eˣ).
    pub fn ln_1m_exp(self) -> Self {
        self.unary(Unary::Ln1mExp)
    }

    /// log(1 + eˣ).
    pub fn ln_1p_exp(self) -> Self {
        self.unary(Unary::Ln1pExp)
    }

    /// log(x/y), exact where they are close and finite where the ratio overflows.
    pub fn ln_ratio(self, y: Self) -> Self {
        let (direct, difference) = (self.binary(Binary::LnRatio, y), self.ln() - y.ln());
        difference.smooth((direct * direct).if_rarely_above(700.0 * 700.0, difference, direct), 1.0, 0.0)
    }

    /// The log of a rate times a probability, given both logs. A probability that has underflowed
    /// even its logarithm wins over a rate that has overflowed.
    pub fn ln_times(self, ln_probability: Self) -> Self {
        self.binary(Binary::LnTimes, ln_probability)
    }

    /// The smaller of the two.
    pub fn min(self, other: impl Operand<'g>) -> Self {
        self.if_below(other, self, other)
    }

    /// The larger of the two.
    pub fn max(self, other: impl Operand<'g>) -> Self {
        self.if_below(other, other, self)
    }

    /// log(eˣ + eʸ).
    pub fn ln_add_exp(self, y: Self) -> Self {
        let (smaller, larger) = (self.min(y), self.max(y));
        larger + (smaller - larger).ln_1p_exp()
    }

    /// log(eˣ + c) for c ≥ 0, with a derivative in c at c = 0.
    pub fn ln_exp_plus(self, c: Self) -> Self {
        let sum = self.exp() + c;
        let in_logs = self.ln_add_exp(c.ln());
        sum.if_rarely_below(1e-150, in_logs, sum.if_rarely_above(1e150, in_logs, sum.ln()))
    }

    /// The polynomial with these coefficients, lowest power first.
    pub fn polynomial(self, coefficients: &[f64]) -> Self {
        let horner =
            |terms: &[f64]| terms.iter().rev().fold(self.constant(0.0), |sum, &c| sum.mul_add(self, c));
        let slope =
            |terms: &[f64]| terms.iter().enumerate().skip(1).map(|(k, c)| k as f64 * c).collect::<Vec<_>>();
        let first = slope(coefficients);
        self.smooth(horner(coefficients), horner(&first), horner(&slope(&first)))
    }

    /// eˣ − 1 − x, to within the rounding error of x.
    pub fn exp_m1_less_x(self) -> Self {
        let first = self.exp_m1();
        self.smooth(-self.ln_times(-first), first, first + 1.0)
    }

    /// (eˣ − 1 − x)/x² for |x| ≤ 1.
    pub fn exp_remainder(self) -> Self {
        let terms = (2..20).scan(1.0, |term, k| {
            *term /= f64::from(k);
            Some(*term)
        });
        self.polynomial(&terms.collect::<Vec<_>>())
    }

    /// 1 − log(1 + x)/x for x ≥ 0, in full relative accuracy.
    pub fn ln_1p_deficit(self) -> Self {
        let (value, inverse) = (self.unary(Unary::Ln1pDeficit), 1.0 / (1.0 + self));
        let first = self.if_below(1e-17, 0.5, inverse - value / self);
        let second = self.if_below(1e-8, -2.0 / 3.0, (value / self - first) / self - inverse * inverse);
        self.smooth(value, first, second)
    }

    /// log((1 − e^(−rate·x))/rate), the log of the integral of e^(−rate·s) from 0 to x. The rate
    /// may be 0, but not negative.
    pub fn ln_decay_integral(self, rate: Self) -> Self {
        let z = rate * self;
        let decayed = -(-z).exp_m1();
        let value = z.if_below(1e-17, self, decayed / rate).ln();
        // It is log x + g(z) with g = log((1 − e^−z)/z), whose derivatives cancel near 0.
        let odds = (1.0 - decayed) / decayed;
        let series = z.polynomial(&[-0.5, 1.0 / 12.0, 0.0, -1.0 / 720.0, 0.0, 1.0 / 30240.0]);
        let series_slope = z.polynomial(&[1.0 / 12.0, 0.0, -1.0 / 240.0, 0.0, 1.0 / 6048.0]);
        let first = z.if_below(0.03, series, odds - 1.0 / z);
        let second = z.if_below(0.03, series_slope, 1.0 / (z * z) - odds / decayed);
        (self.ln() + z.smooth(value - self.ln(), first, second)).smooth(value, 1.0, 0.0)
    }

    /// log Γ(x) less Stirling's approximation to it.
    pub fn stirling_error(self) -> Self {
        let order = |k| self.scalar(ScalarFunction::StirlingError(k));
        self.smooth(order(0), order(1), order(2))
    }

    /// log Γ(x) for x > 0. Near its zeros, at 1 and 2, its error is absolute.
    pub fn ln_gamma(self) -> Self {
        (self - 0.5) * self.ln() - self + 0.5 * TAU.ln() + self.stirling_error()
    }

    /// The derivative of log Γ(x), for x > 0.
    pub fn digamma(self) -> Self {
        let error = |k| self.scalar(ScalarFunction::StirlingError(k));
        let trigamma = (1.0 + 0.5 / self) / self + error(2);
        self.smooth(self.ln() - 0.5 / self + error(1), trigamma, self.scalar(ScalarFunction::Tetragamma))
    }

    /// sin x.
    pub fn sin(self) -> Self {
        let [sin, cos] = [ScalarFunction::Sin, ScalarFunction::Cos].map(|function| self.scalar(function));
        self.smooth(sin, cos, -sin)
    }

    /// cos x.
    pub fn cos(self) -> Self {
        let [sin, cos] = [ScalarFunction::Sin, ScalarFunction::Cos].map(|function| self.scalar(function));
        self.smooth(cos, -sin, -cos)
    }

    /// The inverse of the sine.
    pub fn asin(self) -> Self {
        let slope = 1.0 / ((1.0 - self) * (1.0 + self)).sqrt();
        self.smooth(self.scalar(ScalarFunction::Asin), slope, self * slope * slope * slope)
    }

    /// The inverse of the tangent.
    pub fn atan(self) -> Self {
        let slope = 1.0 / (1.0 + self * self);
        self.smooth(self.scalar(ScalarFunction::Atan), slope, (-2.0 * slope).mul_add(self, 0.0) * slope)
    }

    fn scalar(self, function: ScalarFunction) -> Self {
        self.unary(Unary::Scalar(function))
    }
}
