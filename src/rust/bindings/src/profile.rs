//! Profile likelihood, and the gradients of predictions. See `R/fit-profile.R`.

use crate::convert::{doubles, field, flag, number, string};
use crate::family::family_from;
use crate::guard::guard;
use crate::problem::{per_parameter, sized, with_problem};
use extendr_api::prelude::*;
use oddgompertz_core::fit::{Prediction, Profile};
use oddgompertz_core::optimise::profile::{Departure, End};
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};

/// Reads what `profile_request()` made, and gives it to `work`.
fn with_profile<T>(request: &Robj, work: impl FnOnce(&Profile, &Runtime) -> Result<T>) -> Result<T> {
    with_problem(&field(request, "problem"), |problem, _, runtime| {
        let estimate = sized(&field(request, "estimate"), "estimate", problem.space.size())?.to_vec();
        let others = field(request, "others");
        let profile = Profile {
            problem,
            others: doubles(&others, "others")?.chunks_exact(estimate.len()).map(<[f64]>::to_vec).collect(),
            estimate,
            global: flag(&field(request, "global"), "global")?,
            search: flag(&field(request, "search"), "search")?,
            cutoff: number(&field(request, "cutoff"), "cutoff")?,
        };
        work(&profile, runtime)
    })
}

/// R's positions of free parameters, counted from 0.
fn free_positions(positions: &Robj, profile: &Profile) -> Result<Vec<usize>> {
    let free = profile.problem.space.free();
    let find = |&position: &f64| free.iter().copied().find(|&i| (i + 1) as f64 == position);
    let found: Option<Vec<usize>> = doubles(positions, "parm")?.iter().map(find).collect();
    found.ok_or_else(|| Error::invalid("`parm` must name parameters that are free to move."))
}

fn predictions(kind: &Robj, at: &Robj, given: &Robj) -> Result<Vec<Prediction>> {
    let (kind, given) = (string(kind, "type")?, number(given, "given")?);
    Ok(doubles(at, "at")?.iter().map(|&at| Prediction::named(kind, at, given)).collect())
}

/// Lower and upper ends by turns.
fn describe(ends: Vec<End>) -> List {
    list!(
        parameters = ends.iter().flat_map(|end| end.parameters.clone()).collect::<Vec<f64>>(),
        open = ends.iter().map(|end| end.open).collect_robj(),
        higher = ends.iter().any(|end| end.departure == Departure::Better),
        spike = ends.iter().map(|end| end.departure == Departure::Singular).collect_robj()
    )
}

/// The ends of the intervals for parameters.
#[extendr]
fn profile_parameters(request: Robj, positions: Robj) -> Robj {
    guard(|| {
        with_profile(&request, |profile, runtime| {
            profile.parameters(&free_positions(&positions, profile)?, runtime).map(describe)
        })
    })
}

/// The ends of the intervals for predictions.
#[extendr]
fn profile_predictions(request: Robj, kind: Robj, at: Robj, given: Robj) -> Robj {
    guard(|| {
        let predictions = predictions(&kind, &at, &given)?;
        with_profile(&request, |profile, runtime| profile.predictions(&predictions, runtime).map(describe))
    })
}

/// Each side of each parameter's profile, as values and deviances by turns, and the intervals' ends.
#[extendr]
fn profile_curves(request: Robj, positions: Robj, steps: Robj) -> Robj {
    guard(|| {
        let steps = number(&steps, "steps")? as usize;
        let curves = with_profile(&request, |profile, runtime| {
            profile.curves(&free_positions(&positions, profile)?, steps, runtime)
        })?;
        let sides = List::from_values(curves.iter().map(|curve| curve.points.concat()));
        Ok(list!(sides = sides, ends = describe(curves.into_iter().map(|curve| curve.end).collect())))
    })
}

/// For each prediction in turn: its value on its own scale, then its gradient by the variables.
#[extendr]
fn prediction_gradients(family: Robj, parameters: Robj, kind: Robj, at: Robj, given: Robj) -> Robj {
    guard(|| {
        let (family, runtime) = family_from(&family)?;
        let p = per_parameter(&parameters, "parameters", &family)?;
        let rows = runtime.map(predictions(&kind, &at, &given)?.chunks(256), |block| {
            let points: Vec<_> = block.iter().map(|prediction| prediction.point()).collect();
            let jets = block[0].jets(&points, &family, p).into_iter();
            Ok(jets.flat_map(|jet| std::iter::once(jet.value).chain(jet.gradient)).collect::<Vec<f64>>())
        })?;
        Ok(rows.concat())
    })
}

extendr_module! {
    mod profile;
    fn profile_parameters;
    fn profile_predictions;
    fn profile_curves;
    fn prediction_gradients;
}
