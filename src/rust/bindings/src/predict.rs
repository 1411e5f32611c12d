//! R's request for predictions (see `R/predict-request.R`) as the core's [`Prediction`].

use crate::acceleration::read_accelerations;
use crate::convert::{doubles, field, flag, number, string};
use crate::guard::guard;
use crate::population::read_people;
use crate::problem::Design;
use crate::runtime::runtime;
use extendr_api::prelude::*;
use oddgompertz_core::math::jets::Order;
use oddgompertz_core::predict::{
    Argument, Contrast, Course, Kind, Measure, Point, Prediction, Question, Spread, Subjects, KINDS,
};
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};

/// Reads a request, and gives `work` its prediction, its points and a runtime that suits its families.
pub fn with_prediction<T>(
    request: &Robj,
    work: impl FnOnce(&Prediction, &[Point], &Runtime) -> Result<T>,
) -> Result<T> {
    let members: Vec<Robj> = field(request, "members").as_list().iter().flat_map(List::values).collect();
    let designs = members.iter().map(Design::read).collect::<Result<Vec<_>>>()?;
    let setting = |name| number(&field(request, name), name);
    let [weights, ages, subject, at, given] =
        ["weights", "ages", "subject", "at", "given"].map(|name| field(request, name));
    let (size, subjects) = (setting("size")? as usize, setting("subjects")? as usize);
    let [history, limits] = ["history", "limits"].map(|name| field(request, name));
    let stretches =
        if history.is_null() { 1 } else { number(&field(&history, "stretches"), "stretches")? as usize };
    let mut models = Vec::new();
    for (design, member) in designs.iter().zip(&members) {
        // Its `causes` are the numbers of those that act, and with none they all do.
        let causes = field(member, "causes").as_integer_vector().unwrap_or_default();
        let acting = causes.iter().fold(0, |set, &k| set | 1_usize.wrapping_shl((k as u32).wrapping_sub(1)));
        models.push((
            design.model(size.saturating_mul(subjects).saturating_mul(stretches))?.acting(acting),
            number(&field(member, "weight"), "weight")?,
        ));
    }
    let contrast = match string(&field(request, "contrast"), "contrast")? {
        "none" => Contrast::None,
        "difference" => Contrast::Difference,
        "ratio" => Contrast::Ratio,
        other => return Err(Error::invalid(format!("There is no contrast called \"{other}\"."))),
    };
    let kind = Kind::named(string(&field(request, "type"), "type")?)?;
    let accelerations = read_accelerations(&field(request, "accelerations"))?;
    let population = field(request, "population");
    let subjects = Subjects::new(models, size, weights.as_real_slice(), ages.as_real_slice())?
        .accelerated(&accelerations, subjects)
        .among((!population.is_null()).then(|| read_people(&population)).transpose()?)
        .limited(limits.as_real_slice())?;
    let starts = field(&history, "starts");
    let prediction = Prediction {
        subjects: if history.is_null() {
            subjects
        } else {
            subjects.along(stretches, doubles(&starts, "starts")?)?
        },
        question: Question { kind, rate: setting("rate")?, contrast, floor: setting("floor")? },
    };
    let columns =
        doubles(&subject, "subject")?.iter().zip(doubles(&at, "at")?).zip(doubles(&given, "given")?);
    let point = |((&subject, &at), &given): ((&f64, &f64), &f64)| Point {
        subject: (subject - 1.0) as usize,
        at,
        given,
    };
    work(&prediction, &columns.map(point).collect::<Vec<_>>(), &runtime(designs.iter().any(Design::calls_r))?)
}

/// Reads a list of `errors` and a `root`, and gives `work` their spread. `NULL` gives it none.
fn with_spread<T>(spread: &Robj, work: impl FnOnce(Option<Spread>) -> Result<T>) -> Result<T> {
    let [errors, root] = ["errors", "root"].map(|name| field(spread, name));
    work(errors.as_real_slice().zip(root.as_real_slice()).map(|(errors, root)| Spread { errors, root }))
}

/// The table of the types of prediction, by column.
#[extendr]
fn prediction_table() -> Robj {
    let argument = |kind: &Kind| match kind.argument {
        Argument::Time => "time",
        Argument::Probability => "probability",
        Argument::None => "none",
    };
    let course =
        |kind: &Kind| i32::from(kind.course == Course::Rises) - i32::from(kind.course == Course::Falls);
    list!(
        name = KINDS.iter().map(|kind| kind.name).collect_robj(),
        argument = KINDS.iter().map(argument).collect_robj(),
        course = KINDS.iter().map(course).collect_robj(),
        is_integral = KINDS
            .iter()
            .map(|kind| matches!(kind.measure, Measure::Mean | Measure::Incidence))
            .collect_robj(),
        takes_discount = KINDS.iter().map(|kind| kind.takes_discount).collect_robj()
    )
    .into()
}

/// The answers at each point, for each of the parameter vectors in `parameters` in turn. With a `spread` they
/// have standard errors, and otherwise, if asked, `gradients`.
#[extendr]
fn predict(request: Robj, parameters: Robj, spread: Robj, gradients: Robj) -> Robj {
    guard(|| {
        let order =
            if flag(&gradients, "gradients")? || !spread.is_null() { Order::Gradient } else { Order::Value };
        let p = doubles(&parameters, "parameters")?;
        let found = with_prediction(&request, |prediction, points, runtime| {
            with_spread(&spread, |spread| prediction.answers(points, p, order, spread, runtime))
        })?;
        Ok(list!(
            value = found.values,
            score = found.scores,
            error = found.errors,
            gradient = found.gradients,
            inaccuracy = found.inaccuracy
        ))
    })
}

/// The ends of each prediction's range, and whether it is the same at all parameters.
#[extendr]
fn prediction_ranges(request: Robj) -> Robj {
    guard(|| {
        with_prediction(&request, |prediction, points, _| {
            let ranges = prediction.ranges(points);
            let side = |side: usize| ranges.iter().map(|range| range[side]).collect_robj();
            Ok(list!(lower = side(0), upper = side(1), fixed = prediction.are_fixed(points)))
        })
    })
}

/// The `score` of each of the predictions `x`, the `value` of each score, or its `slope`. The points are
/// recycled.
#[extendr]
fn rescale_predictions(request: Robj, what: Robj, x: Robj) -> Robj {
    guard(|| {
        let scales = with_prediction(&request, |prediction, points, _| Ok(prediction.scales(points)))?;
        let pairs = doubles(&x, "x")?.iter().zip(scales.iter().cycle());
        Ok(match string(&what, "what")? {
            "score" => pairs.map(|(&x, scale)| scale.score(x)).collect::<Vec<f64>>(),
            "value" => pairs.map(|(&x, scale)| scale.value(x)).collect(),
            "slope" => pairs.map(|(&x, scale)| scale.expanded(x)[1]).collect(),
            other => return Err(Error::invalid(format!("A prediction has nothing called \"{other}\"."))),
        })
    })
}

/// Whether a Wald bound, `z` standard errors out, falls at each point where it should rise.
#[extendr]
fn are_bounds_falling(request: Robj, parameters: Robj, spread: Robj, z: Robj) -> Robj {
    guard(|| {
        let (p, z) = (doubles(&parameters, "parameters")?, number(&z, "z")?);
        with_prediction(&request, |prediction, points, runtime| {
            with_spread(&spread, |spread| {
                let spread = spread.ok_or_else(|| Error::invalid("A Wald bound needs standard errors."))?;
                prediction.are_bounds_falling(points, p, spread, z, runtime)
            })
        })
    })
}

extendr_module! {
    mod predict;
    fn are_bounds_falling;
    fn predict;
    fn prediction_ranges;
    fn prediction_table;
    fn rescale_predictions;
}
