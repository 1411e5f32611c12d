//! Maximum product of spacings: −Σ log(uᵢ − uᵢ₋₁), where uᵢ is the cdf at the i-th smallest value.

use super::input::Input;
use crate::fit::likelihood::{CDF, DENSITY, INTERVAL, SURVIVAL};
use crate::fit::sum::Sum;
use crate::{Error, Result};
use std::borrow::Cow;

/// Minus the log of the product of spacings.
///
/// Ties are taken as the result of rounding (Cheng and Stephens 1989): each zero spacing becomes
/// the mean density over the rounding interval, which is as wide as the smallest gap in the data.
/// That is close to the density that Cheng and Amin (1983) put there, but is bounded.
///
/// Under progressive type II censoring, the product also has the survival at each failure, once for each unit
/// withdrawn there (Ng, Luo, Hu and Duan 2012).
pub fn spacings<'a>(input: Input<'_, 'a>) -> Result<Sum<'a>> {
    let (Input { family, sample, .. }, x) = (input, input.values_inside());
    if x.is_empty() {
        return Err(Error::invalid("there is no failure, and so no spacing"));
    }
    let [lower, upper] = family.domain();
    let range = x[x.len() - 1] - x[0];
    // Across a narrower gap, the difference of the cdfs has fewer digits than density × gap.
    let too_narrow = |from: f64, to: f64| to - from < 1e-6 * range.min(from.abs().max(to.abs()));
    let unit = x
        .windows(2)
        .filter(|pair| !too_narrow(pair[0], pair[1]))
        .map(|pair| pair[1] - pair[0])
        .fold(range, f64::min);
    let (mut intervals, mut points): ([Vec<f64>; 3], [Vec<f64>; 2]) = Default::default();
    let mut constant = 0.0;
    // Adds the log of the mean density from `from` to `to`, or of the probability.
    let mut add = |from: f64, to: f64, weight: f64, as_density: bool| {
        let narrow = too_narrow(from, to);
        if narrow {
            points.iter_mut().zip([0.5 * (from + to), weight]).for_each(|(column, value)| column.push(value));
        } else {
            intervals.iter_mut().zip([from, to, weight]).for_each(|(column, value)| column.push(value));
        }
        if narrow != as_density {
            constant += weight * (to - from).ln() * if narrow { -1.0 } else { 1.0 };
        }
    };
    // With case weights below 1, the spacing before a value counts only for as much.
    for (i, (_, weight)) in sample.observed().enumerate() {
        if i > 0 {
            add(x[i - 1], x[i], weight.min(1.0), false);
        }
        if weight > 1.0 {
            let half = 0.5 * unit.min(x[i] - lower).min(upper - x[i]);
            add(x[i] - half, x[i] + half, weight - 1.0, true);
        }
    }
    let first = sample.exact.weights[0].min(1.0);
    // The last spacing is a survival too.
    let (times, counts): (Vec<f64>, Vec<f64>) =
        sample.right_censored.rows().chain([(x[x.len() - 1], 1.0)]).unzip();
    Ok(Sum::new(family, constant, 1.0)
        .with(&CDF, vec![vec![x[0]].into(), vec![first].into()])
        .with(&INTERVAL, intervals.map(Cow::Owned).into())
        .with(&DENSITY, points.map(Cow::Owned).into())
        .with(&SURVIVAL, vec![times.into(), counts.into()]))
}
