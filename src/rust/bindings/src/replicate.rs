//! One batch of replicates of a job, as `R/replicates.R` describes it.

use crate::convert::{doubles, field, flag, number, string};
use crate::guard::guard;
use crate::problem::{diagnosis_name, Columns, Design, Settings};
use extendr_api::prelude::*;
use oddgompertz_core::data::Cases;
use oddgompertz_core::family::Family;
use oddgompertz_core::fit::{statistics, Prefer, Problem, STATISTICS};
use oddgompertz_core::model::Model;
use oddgompertz_core::replicate::{
    run, Outcome, Parametric, PoissonDeaths, Resampling, Scheme, Source, Weighted,
};
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};

/// What is kept of a replicate's fit.
struct ReplicateFit {
    /// The parameters, their standard errors, the log-likelihood, then any statistics.
    numbers: Vec<f64>,
    diagnosis: &'static str,
    is_optimum: bool,
}

/// Fits from `start`. A sample that has no finite objective there gets the global search.
fn summarise(
    problem: &Problem,
    start: Option<&[f64]>,
    prefer: Prefer,
    with_statistics: bool,
    runtime: &Runtime,
) -> Result<ReplicateFit> {
    let fit = match problem.fit(start, prefer, runtime) {
        Err(Error::Invalid(_)) if start.is_some() => problem.fit(None, prefer, runtime)?,
        // Where every sample has a spike, one that the start slid onto is no reason to miss a proper maximum.
        Ok(fit)
            if start.is_some() && fit.estimate().kind.is_spike() && problem.family().always_has_spikes() =>
        {
            problem.fit(None, prefer, runtime)?
        }
        result => result?,
    };
    let estimate = fit.estimate();
    let mut numbers =
        [&estimate.parameters[..], &fit.uncertainty.errors, &[estimate.log_likelihood]].concat();
    if with_statistics {
        let sample = problem
            .sample()
            .ok_or_else(|| Error::invalid("a regression has no goodness-of-fit statistics"))?;
        numbers.extend(statistics(problem.family(), sample, &estimate.parameters)?);
    }
    Ok(ReplicateFit {
        numbers,
        diagnosis: diagnosis_name(fit.diagnosis),
        is_optimum: estimate.kind.is_optimum(),
    })
}

/// A replicate fails where `fitdist()` would refuse its estimate.
fn check_estimate(model: &Model, estimate: &[f64], rows: usize) -> Result<()> {
    if model.family().is_built_in() {
        return Ok(());
    }
    let columns = model.row_parameters(estimate, 0..rows);
    let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
    if model.row_family().faulty_rows(&columns).next().is_some() {
        return Err(Error::invalid("the fit ends where the formula is no distribution"));
    }
    Ok(())
}

/// Estimates have their components in order, so they can be compared only with a truth that has.
fn check_order(family: &Family, truth: &[f64]) -> Result<()> {
    let mut ordered = truth.to_vec();
    family.order_components(&mut ordered);
    if ordered != truth {
        return Err(Error::invalid(
            "`parameters` must have components of one family in the order of their medians.",
        ));
    }
    Ok(())
}

/// The source of a job's samples. `model` is changed to one with their rows, where a row with a count becomes
/// several.
fn source<'a>(
    job: &Robj,
    cases: Option<Cases<'a>>,
    model: &mut Model,
    truth: &[f64],
) -> Result<Box<dyn Source + 'a>> {
    let setting = |name| number(&field(job, name), name);
    let resamples = string(&field(job, "type"), "type")? == "resample";
    let is_counted = flag(&field(job, "counted"), "counted")?;
    let clusters = field(&field(&field(job, "problem"), "design"), "clusters").as_integer_vector();
    Ok(match (cases, clusters.filter(|_| resamples)) {
        (None, _) => Box::new(Parametric::new(
            model,
            truth,
            Scheme::up_to(setting("limit")?, setting("size")? as usize),
        )?),
        (Some(cases), Some(clusters)) => {
            let numbers = clusters.iter().map(|&cluster| (cluster as usize).wrapping_sub(1)).collect();
            Box::new(if is_counted { Resampling::of_units } else { Resampling::of_clusters }(cases, numbers)?)
        }
        (Some(table), None) if table.exposure.is_some() => Box::new(if resamples {
            PoissonDeaths::about_observed(table)
        } else {
            PoissonDeaths::new(model, truth, table)?
        }),
        (Some(cases), None) if resamples => Box::new(Resampling::new(cases)),
        (Some(mut cases), None) => {
            let sampling_weights = cases.weights.take_if(|_| !is_counted);
            let scheme = Scheme::of(&cases, model.family().support());
            if !model.is_plain() && cases.weights.is_some() {
                *model = model.select(&scheme.rows());
            }
            let source = Parametric::new(model, truth, scheme)?;
            match sampling_weights {
                Some(weights) => Box::new(Weighted { source, weights: weights.into_owned() }),
                None => Box::new(source),
            }
        }
    })
}

/// The replicates of `job` numbered from `first`, counting from 0.
#[extendr]
fn replicate_batch(job: Robj, first: Robj, count: Robj) -> Robj {
    guard(|| {
        let problem = field(&job, "problem");
        let is_fresh = string(&field(&job, "type"), "type")? == "fresh";
        let columns = (!is_fresh).then(|| Columns::read(&field(&problem, "cases"))).transpose()?;
        let design = Design::read(&problem)?;
        let mut model = design.model(columns.as_ref().map_or(0, Columns::rows))?;
        let settings = Settings::read(&problem, &model)?;
        let truth = doubles(&field(&job, "parameters"), "parameters")?.to_vec();
        if is_fresh && settings.fixed.iter().all(|value| value.is_nan()) && model.family().accepts(&truth) {
            check_order(model.family(), &truth)?;
        }
        let source = source(&job, columns.as_ref().map(Columns::cases), &mut model, &truth)?;
        let start = flag(&field(&job, "local"), "local")?.then_some(&truth[..]);
        let with_statistics = flag(&field(&job, "statistics"), "statistics")?;
        let analyse = |cases: Cases, runtime: &Runtime| {
            let rows = cases.rows();
            let fit = settings.with_problem(&model, cases, runtime, |problem| {
                summarise(problem, start, settings.prefer, with_statistics, runtime)
            })?;
            check_estimate(&model, &fit.numbers[..model.size()], rows).map(|()| fit)
        };
        let first = number(&first, "first")? as u32;
        let numbers = first..first.saturating_add(number(&count, "count")? as u32);
        let seed =
            doubles(&field(&job, "seed"), "seed")?.iter().fold(0, |seed, &word| seed << 32 | word as u64);
        Ok(by_column(&run(source.as_ref(), seed, numbers, &design.runtime()?, analyse)?))
    })
}

/// `numbers` and `optimum` cover the replicates that were fitted, and `reason` those that failed.
fn by_column(outcomes: &[Outcome<ReplicateFit>]) -> List {
    let fitted = || outcomes.iter().flatten();
    list!(
        diagnosis = outcomes
            .iter()
            .map(|outcome| outcome.as_ref().map_or("failed", |fit| fit.diagnosis))
            .collect_robj(),
        numbers = fitted().flat_map(|fit| fit.numbers.iter().copied()).collect::<Vec<_>>(),
        optimum = fitted().map(|fit| fit.is_optimum).collect::<Vec<_>>(),
        reason = outcomes
            .iter()
            .filter_map(|outcome| outcome.as_ref().err().map(String::as_str))
            .collect::<Vec<_>>()
    )
}

/// The names of the goodness-of-fit statistics of a replicate, in order.
#[extendr]
fn statistic_names() -> Robj {
    STATISTICS.iter().copied().collect_robj()
}

extendr_module! {
    mod replicate;
    fn statistic_names;
    fn replicate_batch;
}
