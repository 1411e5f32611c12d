//! Runs a fit, and lays out its result for `new_fit()` in R.

use crate::convert::{doubles, field};
use crate::guard::guard;
use crate::problem::{diagnosis_name, kind_name, sized, with_problem, Columns, Design, Settings};
use crate::runtime::runtime;
use extendr_api::prelude::*;
use oddgompertz_core::data::Units;
use oddgompertz_core::error::try_with_capacity;
use oddgompertz_core::fit::{Fit, Kind, Optimum, Regression};
use oddgompertz_core::model::Histories;
use oddgompertz_core::optimise::Trend;
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};

/// Fits a problem: from `start`, or by a global search if that is `NULL`.
#[extendr]
fn fit_model(problem: Robj, start: Robj) -> Robj {
    guard(|| {
        with_problem(&problem, |problem, settings, runtime| {
            let start =
                (!start.is_null()).then(|| sized(&start, "start", problem.space.size())).transpose()?;
            Ok(describe(&problem.fit(start, settings.prefer, runtime)?, settings))
        })
    })
}

/// Searches a list of problems side by side. Each gives what `fit_model()` does, or the reason for its
/// failure as one string.
#[extendr]
fn fit_models(problems: Robj) -> Robj {
    guard(|| {
        let read =
            |problem: Robj| Ok((Design::read(&problem)?, Columns::read(&field(&problem, "cases"))?, problem));
        let held = problems.as_list().iter().flat_map(List::values).map(read).collect::<Result<Vec<_>>>()?;
        let mut jobs = Vec::new();
        for (design, columns, problem) in &held {
            let model = design.model(columns.rows())?;
            jobs.push((Settings::read(problem, &model)?, model, columns.cases()));
        }
        // The largest go first, so that no thread is left alone with one at the end.
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        order.sort_by_key(|&k| std::cmp::Reverse(jobs[k].1.family_size()));
        let runtime = runtime(held.iter().any(|(design, ..)| design.calls_r()))?;
        let inner = if jobs.len() > 1 { runtime.serial() } else { runtime.clone() };
        let mut fits = runtime.map(order.into_iter(), |k| {
            let (settings, model, cases) = &jobs[k];
            match settings.with_problem(model, cases.borrowed(), &inner, |problem| {
                problem.fit(None, settings.prefer, &inner)
            }) {
                Err(Error::Interrupted) => Err(Error::Interrupted),
                outcome => Ok((k, outcome)),
            }
        })?;
        fits.sort_by_key(|fit| fit.0);
        Ok(List::from_values(fits.into_iter().map(|(k, outcome)| match outcome {
            Ok(fit) => Robj::from(describe(&fit, &jobs[k].0)),
            Err(error) => error.to_string().into(),
        })))
    })
}

/// Whether the family of a problem can take an observed 0.
#[extendr]
fn takes_zero(problem: Robj) -> Robj {
    guard(|| with_problem(&problem, |problem, _, _| Ok(problem.takes_zero())))
}

/// All the parameters of a moderate member of the family that passes through the data's quartiles.
#[extendr]
fn plain_start(problem: Robj) -> Robj {
    guard(|| with_problem(&problem, |problem, _, _| Ok(problem.plain_start())))
}

/// What a problem's estimator minimises, at each of the parameter vectors in `parameters`.
#[extendr]
fn objective_values(problem: Robj, parameters: Robj) -> Robj {
    guard(|| {
        with_problem(&problem, |problem, _, runtime| {
            let (objective, vectors) = (problem.objective()?, doubles(&parameters, "parameters")?);
            vectors
                .chunks_exact(problem.space.size())
                .map(|p| objective.value(p, runtime))
                .collect::<Result<Vec<_>>>()
        })
    })
}

/// A matrix with a row for each of a problem's cases, whose numbers `work` makes from their likelihood.
/// Weights are left out of that, unless they are the deaths of a life table or the cases of a group.
fn by_row(problem: &Robj, work: impl FnOnce(&Regression, &Runtime) -> Result<Vec<f64>>) -> Result<Robj> {
    let (design, columns) = (Design::read(problem)?, Columns::read(&field(problem, "cases"))?);
    let (model, mut cases, runtime) = (design.model(columns.rows())?, columns.cases(), design.runtime()?);
    cases.weights.take_if(|_| cases.exposure.is_none() && cases.group.is_none());
    let mut matrix = Robj::from(work(&Regression::new(model, cases, &runtime)?, &runtime)?);
    let width = matrix.len() / columns.rows().max(1);
    matrix.set_attrib("dim", [columns.rows() as i32, width as i32]).ok();
    Ok(matrix)
}

/// The gradient of each row's log-likelihood by all the parameters.
#[extendr]
fn row_scores(problem: Robj, parameters: Robj) -> Robj {
    guard(|| {
        by_row(&problem, |rows, runtime| {
            rows.row_scores(sized(&parameters, "parameters", rows.model().size())?, runtime)
        })
    })
}

/// Each row's log-likelihood, with a column for each of the parameter vectors in `parameters`.
#[extendr]
fn row_log_likelihoods(problem: Robj, parameters: Robj) -> Robj {
    guard(|| {
        by_row(&problem, |rows, runtime| {
            let vectors = doubles(&parameters, "parameters")?.chunks_exact(rows.model().size());
            let len = rows.cases().rows().max(1);
            let mut values = try_with_capacity(len.saturating_mul(vectors.len()))?;
            values.resize(len * vectors.len(), 0.0);
            runtime.map(vectors.zip(values.chunks_mut(len)), |(p, column)| {
                rows.row_values(p, column);
                Ok(())
            })?;
            Ok(values)
        })
    })
}

/// The `failures` of each group that shares a frailty, and the sum of its cumulative `hazards` at a frailty
/// of 1, for each of the parameter vectors in `parameters` in turn.
#[extendr]
fn group_totals(problem: Robj, parameters: Robj) -> Robj {
    guard(|| {
        let (design, columns) = (Design::read(&problem)?, Columns::read(&field(&problem, "cases"))?);
        let runtime = design.runtime()?;
        let rows = Regression::new(design.model(columns.rows())?, columns.cases(), &runtime)?;
        let vectors = doubles(&parameters, "parameters")?.chunks_exact(rows.model().size());
        let totals = runtime.map(vectors, |p| Ok(rows.group_totals(p)))?.concat();
        let column = |j: usize| totals.iter().map(|total| total[j]).collect_robj();
        Ok(list!(failures = column(0), hazards = column(1)))
    })
}

/// For each row of a problem's cases, how much older than its unit its distribution is. That is 0 but for
/// cumulative exposure.
#[extendr]
fn gained_ages(problem: Robj, parameters: Robj) -> Robj {
    guard(|| {
        let (design, columns) = (Design::read(&problem)?, Columns::read(&field(&problem, "cases"))?);
        let (model, cases) = (design.model(columns.rows())?, columns.cases());
        let units = Units::new(&cases, &design.runtime()?)?;
        let rows: Vec<&[usize]> = units.each().collect();
        let histories =
            Histories::of_units(&model, sized(&parameters, "parameters", model.size())?, &cases, &rows);
        let mut gained = vec![0.0; cases.rows()];
        rows.concat().into_iter().enumerate().for_each(|(j, row)| gained[row] = histories.age(j, 0.0));
        Ok(gained)
    })
}

/// The parts of a fit that concern the parameters that are not held.
fn describe(fit: &Fit, settings: &Settings) -> List {
    let free: Vec<usize> = (0..settings.fixed.len()).filter(|&i| settings.fixed[i].is_nan()).collect();
    let optima = || fit.optima.iter();
    let column = |value: &dyn Fn(&Optimum) -> f64| numbers(optima().map(value));
    let mut columns: Vec<Robj> = free.iter().map(|&i| column(&|optimum| optimum.parameters[i])).collect();
    columns.extend([
        column(&|optimum| optimum.log_likelihood),
        column(&|optimum| optimum.statistic),
        optima().map(|optimum| kind_name(optimum.kind)).collect_robj(),
        optima().map(|optimum| optimum.count as i32).collect_robj(),
    ]);
    let pairs = free.iter().flat_map(|&i| free.iter().map(move |&j| (i, j)));
    let spike = if let Kind::Spike(at) = fit.optima[0].kind { at } else { f64::NAN };
    list!(
        estimate = numbers(free.iter().map(|&i| fit.estimate().parameters[i])),
        sd = numbers(free.iter().map(|&i| fit.uncertainty.errors[i])),
        cor = numbers(pairs.map(|pair| fit.uncertainty.correlations[pair])),
        loglik = fit.estimate().log_likelihood,
        optima = List::from_values(columns),
        diagnosis = diagnosis_name(fit.diagnosis),
        chosen = fit.chosen as i32 + 1,
        concerned = fit.trends.iter().map(|trend| trend.0 as i32 + 1).collect_robj(),
        trends = fit.trends.iter().map(|trend| trend_name(trend.1)).collect_robj(),
        spike = numbers([spike].into_iter())
    )
}

/// A double vector, with NA for NaN.
fn numbers(values: impl Iterator<Item = f64>) -> Robj {
    values.map(|value| if value.is_nan() { f64::na() } else { value }).collect_robj()
}

fn trend_name(trend: Trend) -> &'static str {
    match trend {
        Trend::AtLower => "at_lower",
        Trend::AtUpper => "at_upper",
        Trend::Falls => "falls",
        Trend::Rises => "rises",
        Trend::Undetermined => "undetermined",
    }
}

extendr_module! {
    mod fit;
    fn fit_model;
    fn fit_models;
    fn gained_ages;
    fn group_totals;
    fn objective_values;
    fn row_log_likelihoods;
    fn row_scores;
    fn plain_start;
    fn takes_zero;
}
