//! The signed root of the likelihood ratio, in each of many samples from one truth.

use super::replicates::Replicates;
use crate::data::Cases;
use crate::family::Quantity;
use crate::fit::problem::Problem;
use crate::math::jet::Jet;
use crate::math::jets::Order;
use crate::model::Model;
use crate::optimise::{minimise_nearby, Budget, LevelSet, Solution, Task};
use crate::predict::{Contrast, Course, Measure, Point, Prediction};
use crate::runtime::Runtime;
use crate::{Error, Result};

/// No replicate's root counts for more than this. A greater one has slid toward a spike of the likelihood.
const GREATEST_ROOT: f64 = 8.0;
/// A sample with fewer failures says next to nothing of a second parameter, and its intervals come with a
/// caution. So the level is held among the other samples.
const LEAST_FAILURES: f64 = 2.0;

/// What an interval is for.
#[derive(Clone, Copy)]
pub enum Estimand<'a> {
    /// The parameter at this position.
    Parameter(usize),
    /// A prediction at a point.
    Prediction(&'a Prediction<'a>, Point),
}

/// A function of the parameters, with the derivatives that an objective has.
type Function<'a> = Box<dyn Fn(&[f64]) -> Jet + Sync + 'a>;

/// For each of `count` samples from `truth`, the root of the deviance at the estimand's true value. It is
/// positive where the estimate is above that value. A sample with too few failures has none, and one that
/// cannot be drawn or fitted has NaN.
pub(super) fn signed_roots(
    problem: &Problem,
    replicates: &Replicates,
    (estimand, truth): (Estimand, &[f64]),
    count: u32,
    runtime: &Runtime,
) -> Result<Vec<Option<f64>>> {
    let function = match estimand {
        Estimand::Parameter(position) => Box::new(move |p: &[f64]| Jet::constant(p[position], 0)),
        Estimand::Prediction(prediction, point) => quickest_equivalent(prediction, point, truth, runtime)?,
    };
    let (level, true_value) = (LevelSet::through(&function, truth), function(truth).value);
    let held = match estimand {
        Estimand::Parameter(position) => Some(problem.space.with_fixed(position, truth[position])),
        Estimand::Prediction(..) => None,
    };
    let root = |task: Task| {
        let (start, value, multiplier) = if let Some(space) = &held {
            let start = Solution::at(truth.to_vec(), task.jet(truth)?);
            let best = minimise_nearby(task.within(space), start, Budget::REPLICATE)?;
            (Solution::at(best.parameters.clone(), task.jet(&best.parameters)?), best.value, None)
        } else {
            let best = level.minimise(task, Budget::REPLICATE)?;
            (best.last, best.value, best.multiplier)
        };
        let best = minimise_nearby(task, start, Budget::REPLICATE)?;
        let change = multiplier.map_or_else(|| function(&best.parameters).value - true_value, |slope| -slope);
        let root = (2.0 * (value - best.value)).clamp(0.0, GREATEST_ROOT.powi(2)).sqrt();
        if !value.is_finite() {
            return Err(Error::invalid("the sample has no likelihood at the truth"));
        }
        Ok(Some(root * change.signum()))
    };
    let least = if problem.space.free().len() > 1 { LEAST_FAILURES.min(replicates.failures()) } else { 0.0 };
    let analyse = |model: &Model, cases: Cases, runtime: &Runtime| {
        if cases.failures() < least {
            return Ok(None);
        }
        problem.with_objective_on(model, cases, runtime, |objective| {
            root(Task { objective, space: &problem.space, runtime })
        })
    };
    let roots = replicates.each(truth, count, runtime, analyse)?;
    Ok(roots.into_iter().map(|root| root.unwrap_or(Some(f64::NAN))).collect())
}

/// A function that is above its value at `truth` just where the prediction is. For a quantile that is the
/// survival at its true value, which needs no inverse; and for one distribution, the family's own formula.
fn quickest_equivalent<'a>(
    prediction: &'a Prediction<'a>,
    point: Point,
    truth: &[f64],
    runtime: &Runtime,
) -> Result<Function<'a>> {
    let kind = prediction.question.kind;
    let is_alone = prediction.question.contrast == Contrast::None;
    let (at, rises) = match kind.measure {
        Measure::Quantile if is_alone && point.at > 0.0 => {
            (prediction.answers(&[point], truth, Order::Value, None, runtime)?.values[0], false)
        }
        Measure::Risk if point.at.is_finite() && prediction.single_row(point).is_some() => {
            (point.at, kind.course == Course::Rises)
        }
        _ => return Ok(Box::new(move |p| prediction.jet(point, p))),
    };
    let oriented = move |jet: Jet| if rises { jet } else { jet.through([-jet.value, -1.0, 0.0]) };
    Ok(match prediction.single_row(point) {
        Some(row) => Box::new(move |p| oriented(row.jets(Quantity::CumulativeHazard, &[at], p).remove(0))),
        None => {
            let hazard = prediction.asking("cumhaz")?;
            Box::new(move |p| oriented(hazard.jet(Point { at, ..point }, p)))
        }
    })
}
