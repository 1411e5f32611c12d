//! Profile likelihood. See `R/fit-profile.R`.

use crate::convert::{doubles, field, flag, number};
use crate::guard::guard;
use crate::predict::with_prediction;
use crate::problem::{sized, with_problem};
use extendr_api::prelude::*;
use oddgompertz_core::fit::{Intervals, Profile};
use oddgompertz_core::optimise::profile::{Departure, End};
use oddgompertz_core::predict::Prediction;
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};

/// Reads what `profile_request()` made, and gives it to `work`.
pub fn with_profile<T>(request: &Robj, work: impl FnOnce(&Profile, &Runtime) -> Result<T>) -> Result<T> {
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
            calibrated: pairs(&field(request, "calibrated")),
        };
        work(&profile, runtime)
    })
}

/// The pairs of successive numbers. `NULL` has none.
fn pairs(values: &Robj) -> Vec<[f64; 2]> {
    values.as_real_slice().unwrap_or_default().chunks_exact(2).map(|pair| [pair[0], pair[1]]).collect()
}

/// R's positions of free parameters, counted from 0.
pub fn free_positions(positions: &Robj, profile: &Profile) -> Result<Vec<usize>> {
    let free = profile.problem.space.free();
    let find = |&position: &f64| free.iter().copied().find(|&i| (i + 1) as f64 == position);
    let found: Option<Vec<usize>> = doubles(positions, "parm")?.iter().map(find).collect();
    found.ok_or_else(|| Error::invalid("`parm` must name parameters that are free to move."))
}

/// Fails unless the rows to predict for have the parameters of the fit.
pub fn check_same_model(prediction: &Prediction, profile: &Profile) -> Result<()> {
    if prediction.subjects.parameters() != profile.estimate.len() {
        return Err(Error::invalid("The rows to predict for are not of the fit's model."));
    }
    Ok(())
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

/// The ends of the intervals for the predictions that `asked` describes.
#[extendr]
fn profile_predictions(request: Robj, asked: Robj) -> Robj {
    guard(|| {
        let Intervals { ends, departure } = with_prediction(&asked, |prediction, points, _| {
            with_profile(&request, |profile, runtime| {
                check_same_model(prediction, profile)?;
                profile.predictions(prediction, points, runtime)
            })
        })?;
        let side = |side: usize| ends.iter().map(|pair| pair[side]).collect_robj();
        let [higher, spike] = [Departure::Better, Departure::Singular].map(|kind| departure == kind);
        Ok(list!(lower = side(0), upper = side(1), higher = higher, spike = spike))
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

extendr_module! {
    mod profile;
    fn profile_parameters;
    fn profile_predictions;
    fn profile_curves;
}
