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
    parametric, run, stream_of, Draw, Independent, Outcome, PoissonDeaths, Progressive, Resampling, Scheme,
    Source, Stream, Weights, WholeUnits,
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

/// The source of a job's samples.
fn source<'a>(
    job: &Robj,
    cases: Option<Cases<'a>>,
    model: &Model,
    truth: &[f64],
) -> Result<Box<dyn Source + 'a>> {
    let Some(cases) = cases else { return fresh_source(job, model, truth) };
    let is_counted = flag(&field(job, "counted"), "counted")?;
    if string(&field(job, "type"), "type")? != "resample" {
        return parametric(model, truth, cases, if is_counted { Weights::Counts } else { Weights::Sampling });
    }
    Ok(match field(&field(&field(job, "problem"), "design"), "clusters").as_integer_vector() {
        Some(clusters) => {
            let numbers = clusters.iter().map(|&cluster| (cluster as usize).wrapping_sub(1)).collect();
            Box::new(if is_counted { Resampling::of_units } else { Resampling::of_clusters }(cases, numbers)?)
        }
        None if cases.exposure.is_some() => Box::new(PoissonDeaths::about_observed(cases)),
        None => Box::new(Resampling::new(cases)),
    })
}

/// That of a job without data, whose tests follow a plan or stop at a time.
pub fn fresh_source(job: &Robj, model: &Model, truth: &[f64]) -> Result<Box<dyn Source>> {
    let holds_none =
        doubles(&field(&field(job, "problem"), "fixed"), "fixed")?.iter().all(|value| value.is_nan());
    if holds_none && model.family().accepts(truth) {
        check_order(model.family(), truth)?;
    }
    let (removed, setting) = (field(job, "removed"), |name| number(&field(job, name), name));
    if !removed.is_null() {
        return Ok(Box::new(Progressive::new(model, truth, doubles(&removed, "removed")?)?));
    }
    Ok(Box::new(Independent::new(model, truth, Scheme::up_to(setting("limit")?, setting("size")? as usize))?))
}

/// The 64 bits of a job's seed, which R holds as two words.
pub fn seed(job: &Robj) -> Result<u64> {
    Ok(doubles(&field(job, "seed"), "seed")?.iter().fold(0, |seed, &word| seed << 32 | word as u64))
}

/// The numbers of `count` replicates from `first`.
pub fn replicate_numbers(first: &Robj, count: &Robj) -> Result<std::ops::Range<u32>> {
    let first = number(first, "first")? as u32;
    Ok(first..first.saturating_add(number(count, "count")? as u32))
}

/// The replicates of `job` numbered from `first`, counting from 0.
#[extendr]
fn replicate_batch(job: Robj, first: Robj, count: Robj) -> Robj {
    guard(|| {
        let problem = field(&job, "problem");
        let is_fresh = string(&field(&job, "type"), "type")? == "fresh";
        let columns = (!is_fresh).then(|| Columns::read(&field(&problem, "cases"))).transpose()?;
        let design = Design::read(&problem)?;
        let model = design.model(columns.as_ref().map_or(0, Columns::rows))?;
        let settings = Settings::read(&problem, &model)?;
        let truth = doubles(&field(&job, "parameters"), "parameters")?.to_vec();
        let source = source(&job, columns.as_ref().map(Columns::cases), &model, &truth)?;
        let start = flag(&field(&job, "local"), "local")?.then_some(&truth[..]);
        let with_statistics = flag(&field(&job, "statistics"), "statistics")?;
        let analyse = |draw: Draw, _: &mut Stream, runtime: &Runtime| {
            let (model, rows) = (draw.model(&model), draw.cases.rows());
            let fit = settings.with_problem(&model, draw.cases, runtime, |problem| {
                summarise(problem, start, settings.prefer, with_statistics, runtime)
            })?;
            check_estimate(&model, &fit.numbers[..model.size()], rows).map(|()| fit)
        };
        let numbers = replicate_numbers(&first, &count)?;
        Ok(by_column(&run(source.as_ref(), seed(&job)?, numbers, &design.runtime()?, analyse)?))
    })
}

/// The times of the failures in the first `count` samples of a job whose cases have a plan, one after
/// another.
#[extendr]
fn planned_failures(job: Robj, count: Robj) -> Robj {
    guard(|| {
        each_sample(&job, &count, |model, truth, cases| {
            let source = Progressive::of(model, truth, cases)?;
            Ok(move |stream: &mut Stream, runtime: &Runtime| source.failures(stream, runtime))
        })
    })
}

/// The whole lifetimes of a job's units in its first `count` samples, one sample after another.
#[extendr]
fn unit_lifetimes(job: Robj, count: Robj) -> Robj {
    guard(|| {
        each_sample(&job, &count, |model, truth, cases| Ok(WholeUnits::new(model, truth, cases)?.lifetimes()))
    })
}

/// What each of the first `count` samples of a job gives, one after another. `sampler` makes the function
/// that draws one, from the job's model, parameters and cases.
fn each_sample<F: Fn(&mut Stream, &Runtime) -> Result<Vec<f64>>>(
    job: &Robj,
    count: &Robj,
    sampler: impl FnOnce(&Model, &[f64], &Cases) -> Result<F>,
) -> Result<Vec<f64>> {
    let problem = field(job, "problem");
    let (columns, design) = (Columns::read(&field(&problem, "cases"))?, Design::read(&problem)?);
    let (model, truth) = (design.model(columns.rows())?, field(job, "parameters"));
    let draw = sampler(&model, doubles(&truth, "parameters")?, &columns.cases())?;
    let (seed, runtime, mut times) = (seed(job)?, design.runtime()?, Vec::new());
    for number in 0..number(count, "count")? as u32 {
        runtime.check()?;
        times.extend(draw(&mut stream_of(seed, number), &runtime)?);
    }
    Ok(times)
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
    fn planned_failures;
    fn unit_lifetimes;
}
