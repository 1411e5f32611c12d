//! The terms of a log-likelihood. A window of truncation is the term of its event with the weight negated.

use super::sum::{Sum, Summand};
use crate::data::{Band, Intervals, Sample, Values};
use crate::family::{Family, Support};
use crate::optimise::Objective;
use std::borrow::Cow;

/// −w log f(x), for columns (x, w).
pub(super) static DENSITY: Summand = Summand {
    name: "sum of log densities",
    columns: 2,
    formula: |family, c, p| (-c[1], family.at(c[0], p).log_pdf),
};

/// −w log(1 − F(x)), for columns (x, w).
pub(super) static SURVIVAL: Summand = Summand {
    name: "sum of log survivals",
    columns: 2,
    formula: |family, c, p| (-c[1], family.at(c[0], p).upper.log_p),
};

/// −w log F(x), for columns (x, w).
pub(super) static CDF: Summand = Summand {
    name: "sum of log cdfs",
    columns: 2,
    formula: |family, c, p| (-c[1], family.at(c[0], p).lower.log_p),
};

/// −w log(F(to) − F(from)), for columns (from, to, w).
pub(super) static INTERVAL: Summand = Summand {
    name: "sum of log intervals",
    columns: 3,
    formula: |family, c, p| {
        // F₂ − F₁ = F₂(1 − F₁)(1 − odds₁/odds₂), in either tail.
        let (from, to) = (family.at(c[0], p), family.at(c[1], p));
        (-c[2], to.lower.log_p + from.upper.log_p + (from.logit - to.logit).ln_1m_exp())
    },
};

/// n·H − d log H, where H is the cumulative hazard over a band, for columns (from, to, d, n).
pub(super) static BAND: Summand = Summand {
    name: "sum of Poisson bands",
    columns: 4,
    formula: |family, c, p| {
        let [from, to] = [c[0], c[1]].map(|x| family.at(x, p).upper.log_log);
        let log_hazard = to + (from - to).ln_1m_exp();
        (c[0].constant(1.0), (-c[2]).mul_add(log_hazard, c[3] * log_hazard.exp()))
    },
};

/// The same for a band that begins at the end of the support, where the formulas do not hold.
pub(super) static FIRST_BAND: Summand = Summand {
    name: "sum of first Poisson bands",
    columns: 4,
    formula: |family, c, p| {
        let log_hazard = family.at(c[1], p).upper.log_log;
        (c[0].constant(1.0), (-c[2]).mul_add(log_hazard, c[3] * log_hazard.exp()))
    },
};

/// The summand of a band, and its columns.
pub(super) fn band_term(band: Band, support: Support) -> (&'static Summand, [f64; 4]) {
    (
        if band.from > support.lower() { &BAND } else { &FIRST_BAND },
        [band.from, band.to, band.deaths, band.at_risk],
    )
}

/// An observed 0 is moved to this multiple of the next value, where the density has reached its limit at 0.
pub(super) const JUST_ABOVE_ZERO: f64 = 1e-30;

/// The sorted values, with a 0 at the end of the support moved just inside it.
pub(super) fn inside_support<'a>(family: &Family, x: &'a [f64]) -> Cow<'a, [f64]> {
    let mut x = Cow::Borrowed(x);
    if x.first() == Some(&family.support().lower()) {
        x.to_mut()[0] = JUST_ABOVE_ZERO * x.get(1).unwrap_or(&1.0);
    }
    x
}

/// Minus the log-likelihood.
pub(super) fn likelihood<'a>(family: &Family, sample: &'a Sample) -> Sum<'a> {
    let Sample {
        exact,
        right_censored,
        left_censored,
        intervals,
        entries,
        cutoffs,
        windows,
        bands,
        has_plan: _,
    } = sample;
    let values = |rows: &'a Values| vec![Cow::from(&rows.x), Cow::from(&rows.weights)];
    let spans = |rows: &'a Intervals| [&rows.from, &rows.to, &rows.weights].map(Cow::from).to_vec();
    let negated = |mut columns: Vec<Cow<'a, [f64]>>| {
        columns.last_mut().into_iter().flat_map(Cow::to_mut).for_each(|weight| *weight = -*weight);
        columns
    };
    let bands_of = |summand: &Summand| {
        let terms = bands.rows.iter().map(|&band| band_term(band, family.support()));
        let rows = terms.filter(|term| std::ptr::eq(term.0, summand));
        (0..summand.columns).map(|j| rows.clone().map(|term| term.1[j]).collect()).collect()
    };
    Sum::new(family, -bands.constant, 1.0)
        .with(&DENSITY, vec![inside_support(family, &exact.x), Cow::from(&exact.weights)])
        .with(&SURVIVAL, values(right_censored))
        .with(&CDF, values(left_censored))
        .with(&INTERVAL, spans(intervals))
        .with(&SURVIVAL, negated(values(entries)))
        .with(&CDF, negated(values(cutoffs)))
        .with(&INTERVAL, negated(spans(windows)))
        .with(&FIRST_BAND, bands_of(&FIRST_BAND))
        .with(&BAND, bands_of(&BAND))
}

/// The same, for code that needs only an objective.
pub(crate) fn likelihood_of<'a>(family: &Family, sample: &'a Sample) -> impl Objective + 'a {
    likelihood(family, sample)
}
