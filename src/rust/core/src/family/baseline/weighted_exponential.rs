//! The weighted exponential (Gupta and Kundu 2009) and the new weighted Lindley (Asgharzadeh,
//! Bakouch, Nadarajah and Sharafi 2016).
//!
//! With z = lambda·x and D = (1 − e^(−alpha·z))/alpha, both have a density proportional to
//! (c + d·z)·D·e^−z: (c, d) is (1, 0) for the first and (lambda, 1) for the second. alpha and
//! lambda are positive.

use super::{Baseline, CdfPoint, Ends, Exponential, Placement};
use crate::family::about::NOT_A_SCALE_FAMILY;
use crate::family::{About, Parameter, Point};
use crate::graph::Expr;

/// The closed form of the cdf loses a factor of about 3/y, where y = (1 + alpha)z. Below this y a
/// series takes over, whose terms fall like yⁿ/n!.
const SERIES_BELOW: f64 = 0.25;
const SERIES_TERMS: i32 = 13;

fn at<'g>(x: Expr<'g>, alpha: Expr<'g>, lambda: Expr<'g>, c: Expr<'g>, d: f64) -> Point<'g> {
    // Past 1e30 only the factor e^−z of the survival function counts.
    let (uncapped_z, fast) = (lambda * x, 1.0 + alpha);
    let z = uncapped_z.min(1e30);
    let weight = c + d * z;
    let log_z = (lambda.ln() + x.ln()).min(1e30_f64.ln());
    let log_mean_decay = z.constant(1.0).ln_decay_integral(alpha * z);
    let (mean_decay, decay) = (log_mean_decay.exp(), (-z).exp());
    let log_total = (c + d * (1.0 + 1.0 / fast)).ln();
    let log_kernel = (lambda * fast).ln() + weight.ln() + log_z + log_mean_decay;

    // The survival function is e^−z times a sum of positive terms.
    let log_upper = (weight * (1.0 + z * mean_decay) + d * (1.0 + (1.0 + z * mean_decay) / fast)).ln();

    // (1 + alpha)/z² times the integrals of D·e^−s and of s·D·e^−s from 0 to z, by parts.
    let first = (-(-z).exp_m1() / z - mean_decay * decay) / z;
    let gamma_two = z.if_below(1.0, decay * z.exp_remainder(), (1.0 - (1.0 + z) * decay) / (z * z));
    let closed = c * first + d * (first / fast + gamma_two - mean_decay * decay);
    let log_lower =
        (fast * z).if_below(SERIES_BELOW, fast * series(z, fast, c, d), closed).ln() + 2.0 * log_z;

    let lower = [log_lower - log_total, log_kernel - z - log_lower];
    let upper = [log_upper - log_total - uncapped_z, log_kernel - log_upper];
    Point::from_smaller_tail(lower, upper).with_log_pdf(log_kernel - log_total - uncapped_z)
}

/// The integral of (c + d·s)·D·e^−s from 0 to z, over z², as a power series.
fn series<'g>(z: Expr<'g>, fast: Expr<'g>, c: Expr<'g>, d: f64) -> Expr<'g> {
    // `sum` is (−z)ⁿ(1 + fast + … + fastⁿ), and `power` is (−z)ⁿ.
    let (mut sum, mut power, mut factorial) = (z.constant(1.0), z.constant(1.0), 1.0);
    let (mut plain, mut weighted) = (z.constant(0.0), z.constant(0.0));
    for n in (0..SERIES_TERMS).map(f64::from) {
        factorial *= n + 1.0;
        plain = sum.mul_add(1.0 / (factorial * (n + 2.0)), plain);
        weighted = sum.mul_add(1.0 / (factorial * (n + 3.0)), weighted);
        power = power * -z;
        sum = sum.mul_add(-z * fast, power);
    }
    c * plain + (d * z).mul_add(weighted, 0.0)
}

pub struct WeightedExponential;

impl Baseline for WeightedExponential {
    fn about(&self) -> About {
        About {
            name: "wexp",
            formula: "1 - (1 + (1 - exp(-alpha * lambda * x)) / alpha) * exp(-lambda * x)",
            parameters: vec![
                (Parameter::shape("alpha"), "the shape: smaller values make early failures rarer"),
                (Parameter::scale("lambda"), "the rate, to which the hazard rises"),
            ],
            identities: &[
                "beta(exp(rate), 2, b) == wexp(1 / b, rate * b)",
                "exponentiated(exp(rate), 2) == wexp(1, rate)",
            ],
            note: "It is the sum of two exponentials, with rates `lambda` and `lambda * (1 + alpha)`.",
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at(x, p[0], p[1], x.constant(1.0), 0.0)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        Ends { power: 2.0, log_factor: (0.5 + 0.5 * p[0]).ln() + 2.0 * p[1].ln(), last_hazard: p[1] }
    }

    fn placement(&self) -> Placement {
        Placement::centre(1)
    }

    /// As for an exponential with the same mean.
    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        Exponential.centre(point, &mut p[1..]);
        p[1] *= 1.0 + 1.0 / (1.0 + p[0]);
    }
}

pub struct NewWeightedLindley;

impl Baseline for NewWeightedLindley {
    fn about(&self) -> About {
        About {
            name: "nwlindley",
            formula: "k <- lambda * (1 + alpha); \
                      slow <- pgamma(lambda * x, 1) / lambda + pgamma(lambda * x, 2) / lambda^2; \
                      fast <- pgamma(k * x, 1) / k + pgamma(k * x, 2) / k^2; \
                      (slow - fast) / (1 / lambda + 1 / lambda^2 - 1 / k - 1 / k^2)",
            parameters: WeightedExponential.about().parameters,
            note: NOT_A_SCALE_FAMILY,
            ..About::default()
        }
    }

    fn at<'g>(&self, x: Expr<'g>, p: &[Expr<'g>]) -> Point<'g> {
        at(x, p[0], p[1], p[1], 1.0)
    }

    fn ends(&self, p: &[f64]) -> Ends {
        let ends = WeightedExponential.ends(p);
        Ends { log_factor: ends.log_factor + (p[1] / (p[1] + 1.0 + 1.0 / (1.0 + p[0]))).ln(), ..ends }
    }

    fn placement(&self) -> Placement {
        Placement::centre(1)
    }

    fn centre(&self, point: CdfPoint, p: &mut [f64]) {
        WeightedExponential.centre(point, p);
    }
}
