//! Draws from posteriors, for jobs as `R/posterior-fit.R` and `R/replicates-bayes.R` describe them.

use crate::convert::{doubles, field, flag, number};
use crate::guard::guard;
use crate::predict::with_prediction;
use crate::problem::{Columns, Design, Settings};
use crate::properties::read_member;
use crate::replicate::{fresh_source, replicate_numbers, seed};
use crate::runtime::runtime;
use extendr_api::prelude::*;
use oddgompertz_core::model::Model;
use oddgompertz_core::posterior::{draw_posterior, Beliefs, Draws, Normal, Request, Stated};
use oddgompertz_core::replicate::{run, Stream};
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::sampler::{Convergence, CHAINS};
use oddgompertz_core::{Error, Result};

/// Each parameter's entry of a job's priors: `NULL`, or a `distribution` and whether it `is_of_link`.
fn stated_priors(job: &Robj, size: usize) -> Result<Vec<Option<Stated>>> {
    let read = |entry: Robj| {
        let stated = |(family, parameters)| {
            Ok(Stated { family, parameters, is_of_link: flag(&field(&entry, "is_of_link"), "is_of_link")? })
        };
        (!entry.is_null()).then(|| stated(read_member(&field(&entry, "distribution"))?)).transpose()
    };
    let stated: Vec<_> =
        field(job, "priors").as_list().iter().flat_map(List::values).map(read).collect::<Result<_>>()?;
    Some(stated)
        .filter(|stated| stated.len() == size)
        .ok_or_else(|| Error::invalid("`priors` must have an entry for each parameter."))
}

/// Gives `work` a job's beliefs: a request for predictions, with the `means` and `deviations` of their
/// scores.
fn with_beliefs<T>(job: &Robj, work: impl FnOnce(Option<Beliefs>) -> Result<T>) -> Result<T> {
    let request = field(job, "beliefs");
    if request.is_null() {
        return work(None);
    }
    let [means, deviations] = ["means", "deviations"].map(|name| field(&request, name));
    let pairs = doubles(&means, "means")?.iter().zip(doubles(&deviations, "deviations")?);
    let scores: Vec<Normal> = pairs.map(|(&mean, &deviation)| Normal { mean, deviation }).collect();
    with_prediction(&request, |prediction, points, _| {
        work(Some(Beliefs { prediction, points, scores: &scores }))
    })
}

/// Gives `work` the request of a job, and a runtime that suits its family and its priors.
fn with_request<T>(
    job: &Robj,
    model: &Model,
    work: impl FnOnce(Request, &Runtime) -> Result<T>,
) -> Result<T> {
    let (settings, stated) =
        (Settings::read(&field(job, "problem"), model)?, stated_priors(job, model.size())?);
    let starts: Vec<Vec<f64>> =
        doubles(&field(job, "starts"), "starts")?.chunks_exact(model.size()).map(<[f64]>::to_vec).collect();
    let (estimate, draws) = (field(job, "estimate"), number(&field(job, "draws"), "draws")? as usize);
    let estimate = estimate.as_real_slice().filter(|estimate| estimate.len() == model.size());
    let mut families = stated.iter().flatten().map(|stated| &stated.family).chain([model.family()]);
    let runtime = runtime(families.any(|family| !family.is_thread_safe()))?;
    with_beliefs(job, |beliefs| {
        let constraints = settings.constraints();
        work(Request { constraints, stated: &stated, beliefs, estimate, starts: &starts, draws }, &runtime)
    })
}

/// The draws and what is known of them. Those of the parameters come one draw after another.
fn describe(draws: &Draws) -> List {
    let checks = |part: fn(&Convergence) -> f64| draws.convergence.iter().map(part).collect_robj();
    list!(
        parameters = draws.parameters.concat(),
        default_penalties = &draws.default_penalties,
        chains = CHAINS as i32,
        rhat = checks(|check| check.r_hat),
        ess_bulk = checks(|check| check.bulk_size),
        ess_tail = checks(|check| check.tail_size),
        steps = draws.steps as i32,
        correlation = draws.correlation,
        log_marginal = draws.evidence.log,
        marginal_error = draws.evidence.error,
        is_ordered = draws.is_ordered,
        unordered_share = draws.unordered_share,
        prior = draws.prior.concat(),
        prior_ends = draws.prior_ends.concat()
    )
}

/// The draws from the posterior of a job's problem.
#[extendr]
fn posterior_draws(job: Robj) -> Robj {
    guard(|| {
        let problem = field(&job, "problem");
        let (design, columns) = (Design::read(&problem)?, Columns::read(&field(&problem, "cases"))?);
        let (model, stream) = (design.model(columns.rows())?, &mut Stream::new(seed(&job)?));
        let draws = with_request(&job, &model, |request, runtime| {
            draw_posterior(&model, columns.cases(), request, stream, runtime)
        })?;
        Ok(describe(&draws))
    })
}

/// The same for fresh samples, numbered from `first`, counting from 0. One that fails has its reason as a
/// string.
#[extendr]
fn posterior_batch(job: Robj, first: Robj, count: Robj) -> Robj {
    guard(|| {
        let design = Design::read(&field(&job, "problem"))?;
        let model = design.model(0)?;
        let source = fresh_source(&job, &model, doubles(&field(&job, "parameters"), "parameters")?)?;
        let (seed, numbers) = (seed(&job)?, replicate_numbers(&first, &count)?);
        let outcomes = with_request(&job, &model, |request, runtime| {
            run(source.as_ref(), seed, numbers, runtime, |draw, stream, runtime| {
                draw_posterior(&model, draw.cases, request, stream, runtime)
            })
        })?;
        Ok(List::from_values(outcomes.iter().map(|outcome| match outcome {
            Ok(draws) => Robj::from(describe(draws)),
            Err(reason) => reason.into(),
        })))
    })
}

extendr_module! {
    mod posterior;
    fn posterior_batch;
    fn posterior_draws;
}
