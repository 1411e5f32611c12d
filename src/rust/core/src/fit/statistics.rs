//! Goodness-of-fit statistics: distances between a fitted cdf F and the sample's own estimate Fₙ.
//!
//! They are written as sup |Fₙ − F|, n∫(Fₙ − F)² dF and n∫(Fₙ − F)²/(F(1 − F)) dF. For complete data
//! these are the familiar sums over ranks; with right censoring or late entry they are the forms
//! of Koziol and Green (1976), taken as far as Fₙ is known.

use crate::data::{Empirical, Sample, Step};
use crate::family::{Family, Quantity};
use crate::math::elementary::{log1mexp, log1pexp};
use crate::math::special::{LogitCdf, Normal};
use crate::Result;

/// The names of what [`statistics`] gives, in order: Kolmogorov–Smirnov, Cramér–von Mises,
/// Anderson–Darling, and the last two in the form of Chen and Balakrishnan (1995).
pub const STATISTICS: [&str; 5] = ["ks", "cvm", "ad", "cvm_star", "ad_star"];

/// The [`STATISTICS`] of a sample at these parameters. One that the sample does not define is NaN:
/// the last two need complete data, and left or interval censoring or a life table leaves only the first.
pub fn statistics(family: &Family, sample: &Sample, p: &[f64]) -> Result<[f64; 5]> {
    let empirical = Empirical::new(sample, family.support())?;
    let Empirical { steps, end, .. } = &empirical;
    let logits = |x: Vec<f64>| conditional_logits(family, &empirical, &x, p);
    let (after, last) = (logits(steps.iter().map(|step| step.to).collect()), logits(vec![*end])[0]);
    let mut result = [f64::NAN; 5];
    if !sample.bands.rows.is_empty() {
        // A life table knows the survival only at the ends of its bands.
        let gap = |(step, &logit): (&Step, &f64)| (step.survival - (-log1pexp(logit)).exp()).abs();
        result[0] = steps.iter().zip(&after).map(gap).fold(0.0, f64::max);
        return Ok(result);
    }
    if sample.has_intervals() {
        let before = logits(steps.iter().map(|step| step.from).collect());
        result[0] = distances(&empirical, &before, &after, last)[0];
        return Ok(result);
    }
    let n = sample.total();
    let [ks, cvm, ad] = distances(&empirical, &after, &after, last);
    result[..3].copy_from_slice(&[ks, n * cvm, n * ad]);
    if sample.is_complete() {
        let standard = standardised(sample, &after);
        let ([_, cvm, ad], factors) =
            (distances(&empirical, &standard, &standard, last), small_sample_factors(n));
        result[3..].copy_from_slice(&[n * cvm * factors[0], n * ad * factors[1]]);
    }
    Ok(result)
}

/// What Stephens (1986) multiplies the Cramér–von Mises and Anderson–Darling statistics by.
pub fn small_sample_factors(n: f64) -> [f64; 2] {
    [1.0 + 0.5 / n, 1.0 + 0.75 / n + 2.25 / (n * n)]
}

/// The logit of the cdf at each x, given that the lifetime is within the window that the estimate is
/// conditional on.
fn conditional_logits(family: &Family, empirical: &Empirical, x: &[f64], p: &[f64]) -> Vec<f64> {
    let Empirical { start, cutoff, .. } = *empirical;
    if start <= family.support().lower() && cutoff == f64::INFINITY {
        return family.logs(Quantity::Odds, x, p);
    }
    let ends = family.logs(Quantity::Survival, &[start, cutoff], p);
    let (entered, left) = (ends[0], if cutoff < f64::INFINITY { ends[1] } else { f64::NEG_INFINITY });
    // The odds are (S(start) − S(x))/(S(x) − S(cutoff)).
    let logit = |survival: f64| {
        let log = (survival - entered).min(0.0);
        let beyond = if left > f64::NEG_INFINITY { log1mexp((left - survival).min(0.0)) } else { 0.0 };
        log1mexp(log) - log - beyond
    };
    family.logs(Quantity::Survival, x, p).into_iter().map(logit).collect()
}

/// The logits after their normal scores are brought to mean 0 and standard deviation 1.
fn standardised(sample: &Sample, logits: &[f64]) -> Vec<f64> {
    let (mut scores, mut result) = (vec![0.0; logits.len()], vec![0.0; logits.len()]);
    Normal.inverse(logits, &[], &mut scores);
    let n = sample.total();
    let sum = |term: &dyn Fn(f64) -> f64| -> f64 {
        scores.iter().zip(sample.observed()).map(|(&score, (_, weight))| weight * term(score)).sum()
    };
    let mean = sum(&|score| score) / n;
    let deviation = (sum(&|score| (score - mean).powi(2)) / (n - 1.0)).sqrt();
    scores.iter_mut().for_each(|score| *score = (*score - mean) / deviation);
    Normal.values(&scores, &[], &mut result, None);
    result
}

/// The supremum and the two integrals, over the stretches where Fₙ is level. The logit of F is
/// `before` and `after` each step, and `last` at the end.
fn distances(empirical: &Empirical, before: &[f64], after: &[f64], last: f64) -> [f64; 3] {
    let tails = |logit: f64| (-log1pexp(-logit), -log1pexp(logit));
    let starts = std::iter::once((1.0, f64::NEG_INFINITY))
        .chain(empirical.steps.iter().zip(after).map(|(step, &logit)| (step.survival, logit)));
    let [mut ks, mut cvm, mut ad] = [0.0_f64; 3];
    for ((survival, from), &to) in starts.zip(before.iter().chain([&last])) {
        let (level, (lower_from, upper_from), (lower_to, upper_to)) =
            (1.0 - survival, tails(from), tails(to));
        let (first, second) = (lower_from.exp() - level, lower_to.exp() - level);
        ks = ks.max(first.abs()).max(second.abs());
        cvm += (second.powi(3) - first.powi(3)) / 3.0;
        // (c − u)²/(u(1 − u)) = c²/u + (1 − c)²/(1 − u) − 1.
        let part = |c: f64, rise: f64| if c == 0.0 || from == to { 0.0 } else { c * c * rise };
        ad += part(level, lower_to - lower_from) + part(survival, upper_from - upper_to) - (second - first);
    }
    [if cvm.is_nan() { f64::NAN } else { ks }, cvm, ad]
}
