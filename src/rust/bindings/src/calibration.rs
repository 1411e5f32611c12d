//! Intervals that are calibrated by simulation. See `R/fit-calibration.R`.

use crate::convert::{doubles, field, number};
use crate::guard::guard;
use crate::predict::with_prediction;
use crate::problem::{Columns, Design};
use crate::profile::{check_same_model, free_positions, with_profile};
use extendr_api::prelude::*;
use oddgompertz_core::fit::{Calibration, Cutoff, Estimand, Replicates};
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::Result;

/// Reads what `profile_request()` made, and gives `work` the calibration of that fit.
fn with_calibration<T>(request: &Robj, work: impl FnOnce(&Calibration, &Runtime) -> Result<T>) -> Result<T> {
    let problem = field(request, "problem");
    let (design, columns) = (Design::read(&problem)?, Columns::read(&field(&problem, "cases"))?);
    let model = design.model(columns.rows())?;
    with_profile(request, |profile, runtime| {
        let replicates = &Replicates::like(&model, &columns.cases(), runtime)?;
        work(&Calibration { profile, replicates }, runtime)
    })
}

/// The cutoffs on each of `sides` (1 is lower and 2 is upper), for each estimand in turn. `asked` has the
/// positions of parameters, or is a request for predictions.
#[extendr]
fn calibrate_cutoffs(request: Robj, asked: Robj, sides: Robj) -> Robj {
    guard(|| {
        let sides: Vec<usize> =
            doubles(&sides, "sides")?.iter().map(|&side| usize::from(side > 1.0)).collect();
        let cutoffs = with_calibration(&request, |calibration, runtime| {
            let calibrate = |estimands: Vec<Estimand>| {
                let ends =
                    estimands.iter().flat_map(|&estimand| sides.iter().map(move |&side| (estimand, side)));
                calibration.cutoffs(&ends.collect::<Vec<_>>(), runtime)
            };
            if !asked.is_list() {
                let positions = free_positions(&asked, calibration.profile)?;
                return calibrate(positions.into_iter().map(Estimand::Parameter).collect());
            }
            with_prediction(&asked, |prediction, points, _| {
                check_same_model(prediction, calibration.profile)?;
                calibrate(points.iter().map(|&point| Estimand::Prediction(prediction, point)).collect())
            })
        })?;
        let column = |part: fn(&Cutoff) -> f64| cutoffs.iter().map(part).collect_robj();
        Ok(list!(root = column(|cutoff| cutoff.root), lost = column(|cutoff| cutoff.lost)))
    })
}

/// All the parameters of each of `count` evenly spread replicates in turn; NaN for one that has no optimum.
#[extendr]
fn even_replicates(request: Robj, count: Robj) -> Robj {
    guard(|| {
        let count = number(&count, "count")? as u32;
        with_calibration(&request, |calibration, runtime| calibration.estimates(count, runtime))
    })
}

extendr_module! {
    mod calibration;
    fn calibrate_cutoffs;
    fn even_replicates;
}
