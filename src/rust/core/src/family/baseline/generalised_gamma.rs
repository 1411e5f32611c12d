//! The generalised gamma (Prentice 1974) and generalised F (Prentice 1975) distributions, in the parameters that
//! pass smoothly through their limits: log X = mu + sigma·W, with Q real and P ≥ 0 for the shapes of W. The
//! generalised gamma has P = 0.
//!
//! With δ² = Q² + 2P, δW is the log of a ratio of two gamma variables of mean 1, whose variances are
//! δ(δ + Q)/2 and δ(δ − Q)/2. The incomplete beta function gives its cdf, but loses its derivatives as the second
//! variance goes to 0, and its values too as both do. Two expansions take over there, each a correction to a
//! simpler cdf: [`near_gamma`] and [`near_normal`].

use super::normal::{at_score, score};
use super::weibull::last_slope;
use super::{slope_in_logs, Baseline, CdfPoint, Ends, Gamma, Placement};
use crate::family::generator::{Beta, Generator};
use crate::family::{About, Parameter, Point, Range, Role};
use crate::graph::Expr;
use crate::math::special::{self, ln_beta};
use std::sync::Arc;

/// [`near_normal`] serves δ and δ|W| below these. Its series converge like the powers of either over π, so this
/// many terms reach the last bit.
const NEAR_NORMAL: [f64; 2] = [0.1, 0.3];
const NORMAL_TERMS: usize = 16;

/// [`near_gamma`] serves while the second variance, times the sum of the first variable's shape, its squared
/// score and [`GAMMA_MARGIN`], is below this. Every second term then falls by that factor, so this many reach
/// the last bit. Beyond it the beta function's second derivatives have 5 digits or more.
const NEAR_GAMMA: f64 = 0.06;
const GAMMA_TERMS: u8 = 32;

/// For a small shape the terms also grow like factorials, by about their number at each step.
const GAMMA_MARGIN: f64 = 33.0;

/// W is held within this, so that its square is finite.
const LARGEST_W: f64 = 1e150;

/// The logit of W's cdf, the log of its slope, and the log density.
type Standard<'g> = [Expr<'g>; 3];

fn standard_of(point: Point<'_>) -> Standard<'_> {
    [point.logit, point.log_slope, point.log_pdf]
}

/// `rare` where `size` is below 1, and `usual` elsewhere.
fn rarely<'g>(size: Expr<'g>, rare: Standard<'g>, usual: Standard<'g>) -> Standard<'g> {
    [0, 1, 2].map(|i| size.if_rarely_below(1.0, rare[i], usual[i]))
}

/// The cdf of `base` plus `excess` times its density, whose own density is e^`log_ratio` times that.
fn corrected<'g>(base: Point<'g>, excess: Expr<'g>, log_ratio: Expr<'g>) -> Standard<'g> {
    let lower = excess.mul_add(base.lower.log_rate.exp(), 0.0).ln_1p();
    let upper = (-excess).mul_add(base.upper.log_rate.exp(), 0.0).ln_1p();
    [base.logit + (lower - upper), base.log_slope + (log_ratio - lower - upper), base.log_pdf + log_ratio]
}

/// The coefficient of the power `n` in the product of two series, from the terms of the first at `from` and above
/// and of the second likewise.
fn product<'g>(first: &[Expr<'g>], second: &[Expr<'g>], n: usize, from: usize) -> Expr<'g> {
    let pairs = (from..first.len().min(n + 1)).filter(|i| (from..second.len()).contains(&(n - i)));
    pairs.fold(first[0].constant(0.0), |sum, i| first[i].mul_add(second[n - i], sum))
}

fn horner<'g>(coefficients: &[Expr<'g>], x: Expr<'g>) -> Expr<'g> {
    coefficients.iter().rev().fold(x.constant(0.0), |sum, &coefficient| sum.mul_add(x, coefficient))
}

/// Minus the slope of W's log density is a function v with v′ = 1 + Qv − Pv²/2 and v(0) = 0. This gives the z for
/// which z²/2 is the integral of v from 0 to w, so that the density is proportional to φ(z).
fn normal_score<'g>(w: Expr<'g>, q: Expr<'g>, half_p: Expr<'g>) -> Expr<'g> {
    let mut v = vec![w.constant(0.0), w.constant(1.0)];
    for n in 1..=NORMAL_TERMS {
        v.push((-half_p).mul_add(product(&v, &v, n, 1), q * v[n]) * (1.0 / (n + 1) as f64));
    }
    let integral: Vec<Expr> = (1..v.len()).map(|n| v[n] * (2.0 / (n + 1) as f64)).collect();
    w * horner(&integral, w).sqrt()
}

/// The power series of dw/dz = z/v in z. The square of v has the derivative 2z(1 + Qv − Pv²/2).
fn stretch<'g>(q: Expr<'g>, half_p: Expr<'g>) -> Vec<Expr<'g>> {
    let [zero, one] = [0.0, 1.0].map(|value| q.constant(value));
    // The series of v/z, of its square and of its reciprocal.
    let (mut ratio, mut square, mut reciprocal) = (vec![one], vec![one], vec![one]);
    for n in 1..=NORMAL_TERMS {
        let older = if n < 2 { zero } else { square[n - 2] };
        square.push((-half_p).mul_add(older, q * ratio[n - 1]) * (2.0 / (n + 2) as f64));
        ratio.push(0.5 * (square[n] - product(&ratio, &ratio, n, 1)));
        reciprocal.push(-(ratio[n] + product(&ratio, &reciprocal, n, 1)));
    }
    reciprocal
}

/// The uniform expansion of Temme (1979): the upper tail is the integral of φ(z)·dw/dz, taken by parts term by term.
fn near_normal<'g>(w: Expr<'g>, q: Expr<'g>, half_p: Expr<'g>) -> Standard<'g> {
    let stretch = stretch(q, half_p);
    let mut rest = vec![w.constant(0.0); NORMAL_TERMS + 2];
    for n in (1..=NORMAL_TERMS).rev() {
        rest[n - 1] = rest[n + 1].mul_add((n + 1) as f64, stretch[n]);
    }
    let (z, total) = (normal_score(w, q, half_p), 1.0 + rest[1]);
    corrected(at_score(z, w.constant(0.0)), -horner(&rest, z) / total, -rest[1].ln_1p())
}

/// The cdf of t = δW, where the first variable has this shape, as the mean of P(shape, y·V) over the second
/// variable V, with y = shape·eᵗ: a Taylor series around V = 1.
fn near_gamma<'g>(t: Expr<'g>, shape: Expr<'g>, variance: Expr<'g>) -> Standard<'g> {
    let [zero, one] = [0.0, 1.0].map(|value| t.constant(value));
    let (y, score) = (shape * t.exp(), -shape * t.exp_m1());
    // V's central moments over k!, and yᵏ times the k-th derivative of P over the density of t.
    let (mut moments, mut derivatives) = ([one, zero], [one, score - 1.0]);
    let (mut excess, mut gain) = (zero, zero);
    for k in (2..=GAMMA_TERMS).map(f64::from) {
        moments = [moments[1], variance * moments[1].mul_add(k - 1.0, moments[0]) * k.recip()];
        derivatives = [derivatives[1], (score - k) * derivatives[1] - (k - 1.0) * y * derivatives[0]];
        excess = moments[1].mul_add(derivatives[0], excess);
        gain = moments[1].mul_add(derivatives[1] + k * derivatives[0], gain);
    }
    corrected(Gamma::at_log(t + shape.ln(), shape, zero), excess, gain.ln_1p())
}

/// W at w. Without `p` it is the generalised gamma's.
fn standard<'g>(w: Expr<'g>, q: Expr<'g>, p: Option<Expr<'g>>) -> Standard<'g> {
    let (w, zero) = (w.max(-LARGEST_W).min(LARGEST_W), w.constant(0.0));
    let square = p.map_or(q * q, |p| q * q + 2.0 * p);
    // Changing the sign of Q exchanges the tails, so the first variance is made the larger.
    let sign = q.if_below(0.0, -1.0, 1.0);
    let delta = p.map_or(sign * q, |_| square.sqrt());
    let (t, sum) = (sign * delta * w, delta + sign * q);
    let shape = 2.0 / (delta * sum);
    let [logit, log_slope, log_pdf] = match p {
        None => standard_of(Gamma::at_log(t + shape.ln(), shape, zero)),
        Some(p) => {
            let (variance, score) = (delta * p / sum, shape * t.exp_m1());
            let ratio = Point::from_logit(t + shape.ln() + variance.ln(), zero);
            let beta = standard_of(Beta.apply(ratio, &[shape, 1.0 / variance]));
            let size = (variance * (1.0 / NEAR_GAMMA)).mul_add(GAMMA_MARGIN + shape + score * score, 0.0);
            rarely(size, near_gamma(t, shape, variance), beta)
        }
    };
    let far = [sign * logit, log_slope + delta.ln(), log_pdf + delta.ln()];
    rarely(distance_from_normal(square, w), near_normal(w, q, p.map_or(zero, |p| 0.5 * p)), far)
}

/// Below 1 where [`near_normal`] serves, given δ².
fn distance_from_normal<'g>(square: Expr<'g>, w: Expr<'g>) -> Expr<'g> {
    square.mul_add((w * w * NEAR_NORMAL[1].powi(-2)).max(NEAR_NORMAL[0].powi(-2)), 0.0)
}

fn at<'g>(x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
    let [logit, log_slope, log_pdf] = standard((x.ln() - p[0]) / p[1], p[2], p.get(3).copied());
    Point::from_logit(logit, log_slope).with_log_pdf(log_pdf).with_jacobian(-p[1].ln() - x.ln())
}

/// δ, and the shapes of the two gamma variables. That of the numerator comes first.
fn gamma_shapes(p: &[f64]) -> (f64, [f64; 2]) {
    let (q, p) = (p[2], p.get(3).copied().unwrap_or(0.0));
    let delta = q.hypot((2.0 * p).sqrt());
    let (smaller, larger) = (2.0 / (delta * (delta + q.abs())), (delta + q.abs()) / (delta * p));
    (delta, if q < 0.0 { [larger, smaller] } else { [smaller, larger] })
}

/// W at a point's level, to about 8 digits.
fn standard_quantile(point: CdfPoint, p: &[f64]) -> f64 {
    // A gamma variable with a shape above this counts as a constant.
    const CONSTANT: f64 = 1e15;
    let gamma =
        |logit: f64, shape: f64| CdfPoint { logit, ..point }.score(&special::Gamma, &[&[shape]]) - shape.ln();
    match gamma_shapes(p) {
        (delta, _) if delta < 1e-5 => score(point) - p[2] * (score(point).powi(2) + 2.0) / 6.0,
        (delta, [a, b]) if b > CONSTANT => gamma(point.logit, a) / delta,
        (delta, [a, b]) if a > CONSTANT => -gamma(-point.logit, b) / delta,
        (delta, [a, b]) => (point.score(&special::Beta, &[&[a], &[b]]) - (a / b).ln()) / delta,
    }
}

fn ends(p: &[f64]) -> Ends {
    let (delta, [a, b]) = gamma_shapes(p);
    if !a.is_finite() {
        return Ends { power: f64::INFINITY, log_factor: 0.0, last_hazard: 0.0 };
    }
    let power = a * delta / p[1];
    let (log_factor, last_hazard) = match b.is_finite() {
        true => (a * (a / b).ln() - a.ln() - ln_beta(a, b), 0.0),
        false => (
            Gamma::log_factor(a, a),
            last_slope(delta / p[1], 1.0) * if delta == p[1] { a * (-p[0]).exp() } else { 1.0 },
        ),
    };
    Ends { power, log_factor: log_factor - power * p[0], last_hazard }
}

fn spread(points: [CdfPoint; 2], p: &mut [f64]) {
    p[1] = slope_in_logs(points, |point| standard_quantile(point, p)).recip();
}

fn centre(point: CdfPoint, p: &mut [f64]) {
    p[0] = point.x.ln() - p[1] * standard_quantile(point, p);
}

fn shared_parameters() -> Vec<(Parameter, &'static str)> {
    vec![
        (Parameter::location("mu", 1), "the location of the log of the lifetime, which is its mode"),
        (Parameter::shape("sigma"), "the scale of that log"),
        (Parameter::real_shape("Q"), "the shape: that log is skewed to the left if this is positive"),
    ]
}

pub struct GeneralisedGamma;

impl Baseline for GeneralisedGamma {
    fn about(&self) -> About {
        About {
            name: "gengamma",
            formula: "w <- (log(x) - mu) / sigma; pgamma(exp(Q * w) / Q^2, 1 / Q^2, lower.tail = Q > 0)",
            parameters: shared_parameters(),
            identities: &[
                "gengamma(mu, sigma, 0) == lnorm(mu, sigma)",
                "gengamma(mu, sigma, 1) == weibull(1 / sigma, exp(mu))",
                "gengamma(mu, sigma, -1) == frechet(1 / sigma, exp(mu))",
                "gengamma(mu, sigma, sigma) == gamma(1 / sigma^2, exp(-mu) / sigma^2)",
            ],
            counterparts: &["flexsurv::dgengamma(x, mu = mu, sigma = sigma, Q = Q)"],
            note: "`Q = sigma` gives the gamma with `shape = 1 / sigma^2` and `rate = exp(-mu) / sigma^2`.",
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at(x, p)
    }

    fn inverse<'g>(&self, level: Point<'g>, p: &[Expr<'g>]) -> Option<Expr<'g>> {
        let (q, zero) = (p[2], p[2].constant(0.0));
        let signed = q.if_below(0.0, -level.logit, level.logit);
        let far = (signed.inverse_cdf(Arc::new(special::Gamma), &[1.0 / (q * q)]) + (q * q).ln()) / q;
        // Near the normal that cancels. Newton's method squares an error of about Q² three times.
        let z = level.logit.inverse_cdf(Arc::new(special::Normal), &[]).max(-LARGEST_W).min(LARGEST_W);
        let near = (0..3).fold(
            z - q * (z * z + 2.0) * (1.0 / 6.0) + (q * z) * (q * z) * z * (1.0 / 36.0),
            |w, _| {
                let [logit, log_slope, _] = near_normal(w, q, zero);
                w + (level.logit.max(-1e299).min(1e299) - logit) * (-log_slope).exp()
            },
        );
        Some((p[0] + p[1] * distance_from_normal(q * q, z).if_rarely_below(1.0, near, far)).exp())
    }

    fn ends(&self, p: &[f64]) -> Ends {
        ends(p)
    }

    fn placement(&self) -> Placement {
        Placement::both(1, 0).exact(2)
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        spread(points, p);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        centre(point, p);
    }
}

pub struct GeneralisedF;

impl Baseline for GeneralisedF {
    fn about(&self) -> About {
        let tails = Parameter::new("P", Range::NON_NEGATIVE, Role::Shape, None);
        About {
            name: "genf",
            formula: "delta <- sqrt(Q^2 + 2 * P); s1 <- 2 / (delta^2 + Q * delta); s2 <- 2 / (delta^2 - Q * delta); \
                      y <- s1 * exp(delta * (log(x) - mu) / sigma); pbeta(y / (s2 + y), s1, s2)",
            parameters: [shared_parameters(), vec![(tails, "the second shape: larger values thicken both tails")]]
                .concat(),
            identities: &[
                "genf(mu, sigma, Q, 0) == gengamma(mu, sigma, Q)",
                "genf(mu, sigma, 0, 1) == llogis(sqrt(2) / sigma, exp(mu))",
            ],
            counterparts: &["flexsurv::dgenf(x, mu = mu, sigma = sigma, Q = Q, P = P)"],
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at(x, p)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        ends(p)
    }

    fn placement(&self) -> Placement {
        GeneralisedGamma.placement()
    }

    fn spread(&self, points: [CdfPoint; 2], p: &mut [f64]) {
        spread(points, p);
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        centre(point, p);
    }
}
