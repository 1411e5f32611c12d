//! The sample's own estimate of the cdf, and a fit's distance from it.

use crate::convert::{field, flag};
use crate::family::family_from;
use crate::guard::guard;
use crate::problem::{per_parameter, Columns};
use extendr_api::prelude::*;
use oddgompertz_core::data::{Empirical, Step};
use oddgompertz_core::family::Support;
use oddgompertz_core::fit::{small_sample_factors, statistics, MedianRanks};

/// The statistics of a fit, and the factors of the small-sample forms.
#[extendr]
fn fit_statistics(problem: Robj, parameters: Robj) -> Robj {
    guard(|| {
        let (family, _) = family_from(&field(&problem, "family"))?;
        let sample = Columns::read(&field(&problem, "cases"))?.sample(family.support())?;
        let values = statistics(&family, &sample, per_parameter(&parameters, "parameters", &family)?)?;
        Ok(list!(values = values, factors = small_sample_factors(sample.total())))
    })
}

/// The steps of the empirical survival function, and how far it is known.
#[extendr]
fn empirical_survival(cases: Robj, positive: Robj) -> Robj {
    guard(|| {
        let support = if flag(&positive, "positive")? { Support::Positive } else { Support::Real };
        let Empirical { start, steps, end, cutoff } =
            Empirical::new(&Columns::read(&cases)?.sample(support)?, support)?;
        let column = |entry: fn(&Step) -> f64| steps.iter().map(entry).collect_robj();
        let (from, to, survival) =
            (column(|step| step.from), column(|step| step.to), column(|step| step.survival));
        Ok(list!(from = from, to = to, survival = survival, start = start, end = end, cutoff = cutoff))
    })
}

/// The `times` of the failures among exact and right-censored cases, and the cumulative `hazards` at their
/// median ranks.
#[extendr]
fn median_ranks(cases: Robj) -> Robj {
    guard(|| {
        let MedianRanks { times, hazards, .. } =
            MedianRanks::new(&Columns::read(&cases)?.sample(Support::Real)?)?;
        Ok(list!(times = times, hazards = hazards))
    })
}

extendr_module! {
    mod goodness;
    fn median_ranks;
    fn fit_statistics;
    fn empirical_survival;
}
