//! Distances between the cdf and the ranks. Below, uᵢ is the cdf at the i-th smallest of n values.
//!
//! A value of weight w stands for w tied values, whose terms are summed in closed form. Each distance is
//! scaled so that an observation adds about 1 to its curvature.

use super::input::Input;
use crate::fit::sum::{Sum, Summand};
use crate::Result;
use statrs::function::gamma::digamma;
use std::borrow::Cow;

/// w (F(x) − target)², for columns (x, w, target).
static SQUARE: Summand = Summand {
    name: "sum of squares",
    columns: 3,
    formula: |family, c, p| {
        let gap = family.at(c[0], p).lower.p - c[2];
        (c[1], gap * gap)
    },
};

/// −a log F(x) − b log(1 − F(x)), for columns (x, a, b).
static BOTH_TAILS: Summand = Summand {
    name: "sum of both tails",
    columns: 3,
    formula: |family, c, p| {
        let at = family.at(c[0], p);
        (c[0].constant(-1.0), c[1] * at.lower.log_p + c[2] * at.upper.log_p)
    },
};

/// −a F(x) − b log(1 − F(x)), for columns (x, a, b).
static RIGHT_TAIL: Summand = Summand {
    name: "sum of right tails",
    columns: 3,
    formula: |family, c, p| {
        let at = family.at(c[0], p);
        (c[0].constant(-1.0), c[1] * at.lower.p + c[2] * at.upper.log_p)
    },
};

/// The values, and two columns that `pair` makes from the weight below each value and its own.
fn columns<'a>(input: Input<'_, 'a>, mut pair: impl FnMut(f64, f64) -> (f64, f64)) -> Vec<Cow<'a, [f64]>> {
    let pairs = input
        .sample
        .observed()
        .scan(0.0, |below, (_, w)| Some(pair(std::mem::replace(below, *below + w), w)));
    let (first, second): (Vec<f64>, Vec<f64>) = pairs.unzip();
    vec![Cow::from(&input.sample.exact.x), first.into(), second.into()]
}

/// Takes out the row of a value on the lower end of the support, where F is 0 for every member, and gives its
/// two numbers.
fn take_lower_end(input: Input, columns: &mut [Cow<[f64]>]) -> Option<[f64; 2]> {
    (input.sample.exact.x.first() == Some(&input.family.domain()[0])).then(|| {
        let [_, first, second] = [0, 1, 2].map(|j| columns[j].to_mut().remove(0));
        [first, second]
    })
}

/// scale × (`constant` + Σ w (F(x) − target)²), for columns (x, w, target).
fn sum_of_squares<'a>(
    input: Input<'_, 'a>,
    constant: f64,
    scale: f64,
    mut columns: Vec<Cow<'a, [f64]>>,
) -> Sum<'a> {
    let at_lower_end = take_lower_end(input, &mut columns).map_or(0.0, |[w, target]| w * target * target);
    Sum::new(input.family, constant + at_lower_end, scale).with(&SQUARE, columns)
}

/// `constant` + Σ(uᵢ − (i − offset)/d)².
fn squares<'a>(input: Input<'_, 'a>, constant: f64, offset: f64, d: f64) -> Sum<'a> {
    let mut within_ties = 0.0;
    let columns = columns(input, |below, w| {
        within_ties += w * (w * w - 1.0) / (12.0 * d * d);
        (w, (below + 0.5 * (w + 1.0) - offset) / d)
    });
    sum_of_squares(input, within_ties + constant, 10.0, columns)
}

/// Σ(uᵢ − i/(n + 1))².
pub fn least_squares<'a>(input: Input<'_, 'a>) -> Result<Sum<'a>> {
    Ok(squares(input, 0.0, 0.0, input.sample.total() + 1.0))
}

/// 1/(12n) + Σ(uᵢ − (2i − 1)/(2n))².
pub fn cramer_von_mises<'a>(input: Input<'_, 'a>) -> Result<Sum<'a>> {
    let n = input.sample.total();
    Ok(squares(input, 1.0 / (12.0 * n), 0.5, n))
}

/// Least squares, with each term over the variance of uᵢ.
pub fn weighted_least_squares<'a>(input: Input<'_, 'a>) -> Result<Sum<'a>> {
    let (n, mut within_ties) = (input.sample.total(), 0.0);
    let columns = columns(input, |below, w| {
        let (rising, falling) = (reciprocals(below, w), reciprocals(n - below - w, w));
        let target = falling / (rising + falling);
        within_ties += (n + 2.0) * ((n + 1.0) * falling * (1.0 - target) - w);
        ((n + 1.0) * (n + 2.0) * (rising + falling), target)
    });
    Ok(sum_of_squares(input, within_ties, 1.0 / n, columns))
}

/// The sum of (2i − 1)/n over w ranks counted from the top, with weight `below` beneath them.
fn ranks_from_top(n: f64, below: f64, w: f64) -> f64 {
    w * (2.0 * (n - below) - w) / n
}

/// −n − Σ(2i − 1)(log uᵢ + log(1 − uₙ₊₁₋ᵢ))/n.
pub fn anderson_darling<'a>(input: Input<'_, 'a>) -> Result<Sum<'a>> {
    let n = input.sample.total();
    let mut columns = columns(input, |below, w| (w * (2.0 * below + w) / n, ranks_from_top(n, below, w)));
    columns[0] = input.values_inside();
    Ok(Sum::new(input.family, -n, 1.0).with(&BOTH_TAILS, columns))
}

/// n/2 − 2Σuᵢ − Σ(2i − 1)log(1 − uₙ₊₁₋ᵢ)/n.
pub fn right_tail<'a>(input: Input<'_, 'a>) -> Result<Sum<'a>> {
    let n = input.sample.total();
    let mut columns = columns(input, |below, w| (2.0 * w, ranks_from_top(n, below, w)));
    columns[0] = input.values_inside();
    take_lower_end(input, &mut columns);
    Ok(Sum::new(input.family, 0.5 * n, 2.0).with(&RIGHT_TAIL, columns))
}

/// 1/(after + 1) + … + 1/(after + count).
fn reciprocals(after: f64, count: f64) -> f64 {
    if count.fract() == 0.0 && count <= 64.0 {
        (1..=count as u32).map(|i| (after + f64::from(i)).recip()).sum()
    } else {
        digamma(after + count + 1.0) - digamma(after + 1.0)
    }
}
