//! Starting coefficients, from a pilot fit whose likelihood has one maximum and is quick to compute.
//!
//! The pilot is the Weibull with the model's own effect, or for proportional odds the log-logistic. Either is
//! also an accelerated-failure-time model, so it takes each time to what it would be at the mean row. The
//! rough cdf of those residual times is what the family is placed on.

use super::likelihood::Regression;
use super::subsample::Strata;
use crate::data::{Cases, Sample};
use crate::family::{Effect, Family, Support};
use crate::fit::rough_cdf::RoughCdf;
use crate::fit::starts::{Guess, StartMaker};
use crate::model::{Model, Summary, Target};
use crate::optimise::tuning::{Budget, PILOT_ROWS, SUBSAMPLE_ROWS};
use crate::optimise::{ill_determined, minimise, Solution, Task};
use crate::runtime::Runtime;
use crate::Result;

/// What is learnt of a regression before its search.
pub struct Pilot {
    /// The best guess.
    pub(in crate::fit) guess: Guess,
    /// The guess with every coefficient 0, if that is another.
    pub(in crate::fit) null: Option<Guess>,
    /// The rows in the order of their residuals.
    pub strata: Strata,
    /// The pilot's optimum, if the pilot is the model itself and has no other. Without truncation its
    /// likelihood is log-concave in suitable parameters (Burridge 1981).
    pub likelihood_optimum: Option<Solution>,
}

/// The rough cdf of a subsample whose times are each multiplied by their row's `factor`.
fn rough_cdf(
    cases: &Cases,
    strata: &Strata,
    support: Support,
    factor: impl Fn(usize) -> f64,
) -> Result<RoughCdf> {
    let (rows, weights) = strata.thinned(cases, SUBSAMPLE_ROWS);
    let mut subsample = cases.select(&rows, &weights);
    // The bands of a life table would no longer line up.
    if cases.exposure.is_none() {
        for ends in [&mut subsample.left, &mut subsample.right]
            .into_iter()
            .chain(&mut subsample.entry)
            .chain(&mut subsample.cutoff)
        {
            ends.to_mut().iter_mut().zip(&rows).for_each(|(end, &row)| *end *= factor(row));
        }
    }
    RoughCdf::new(&Sample::new(&subsample, support, &Runtime::new(1))?, support)
}

impl Pilot {
    pub fn new(regression: &Regression, runtime: &Runtime) -> Result<Self> {
        let (model, cases) = (regression.model(), &regression.lives());
        let support = model.family().support();
        let mut strata = Strata::new(cases, support);
        let zeros = vec![0.0; model.size() - model.family_size()];
        let effect = model.predictors().iter().position(|predictor| predictor.target == Target::Effect);
        let is_positive =
            |i: usize| cases.right[i] > 0.0 && !(cases.left[i] < 0.0 && cases.left[i].is_finite());
        let fitted = match effect.filter(|_| (0..cases.rows()).all(is_positive)) {
            Some(m) => fit(regression, m, &strata, runtime)?.map(|fitted| (m, fitted)),
            None => None,
        };
        let factor = |i: usize| fitted.as_ref().map_or(1.0, |(_, fitted)| fitted.factors[i]);
        let is_model = model.predictors().len() == 1 && pilot_family(model.effect())?.is_same(model.family());
        let is_concave = cases.entry.is_none()
            && cases.cutoff.is_none()
            && cases.exposure.is_none()
            && cases.are_times_alone()
            && regression.joint.is_none();
        let likelihood_optimum =
            fitted.as_ref().and_then(|(_, fitted)| fitted.optimum.clone()).filter(|_| is_model && is_concave);
        // With one optimum, any rows will do for a subsample.
        if likelihood_optimum.is_none() {
            strata.sort(factor, runtime)?;
        }
        let null =
            Guess { coefficients: zeros.clone(), rough_cdf: rough_cdf(cases, &strata, support, |_| 1.0)? };
        let Some((m, fitted)) = &fitted else {
            return Ok(Self { guess: null, null: None, strata, likelihood_optimum: None });
        };
        let mut coefficients = zeros;
        coefficients[model.coefficients(*m).start - model.family_size()..][..fitted.coefficients.len()]
            .copy_from_slice(&fitted.coefficients);
        let guess = Guess { coefficients, rough_cdf: rough_cdf(cases, &strata, support, factor)? };
        Ok(Self { guess, null: Some(null), strata, likelihood_optimum })
    }
}

fn pilot_family(effect: Option<Effect>) -> Result<Family> {
    Family::named(if effect == Some(Effect::Po) { "llogis" } else { "weibull" })
}

struct Fitted {
    /// Its solution, if that is a proper optimum and nothing was held.
    optimum: Option<Solution>,
    coefficients: Vec<f64>,
    /// For each row, what takes its time to the mean row's.
    factors: Vec<f64>,
}

/// The pilot's fit with predictor m alone, unless that gives no usable residuals.
fn fit(regression: &Regression, m: usize, strata: &Strata, runtime: &Runtime) -> Result<Option<Fitted>> {
    let (effect, predictor) = (regression.model().effect(), &regression.model().predictors()[m]);
    let model = Model::new(&pilot_family(effect)?, effect, vec![predictor.borrowed()])?;
    let rough_cdf = rough_cdf(&regression.lives(), strata, Support::Positive, |_| 1.0)?;
    let start_maker =
        StartMaker::new(&model, Guess { coefficients: vec![0.0; predictor.width()], rough_cdf }, None);
    let mut space = start_maker.space();
    // The pilot's scale does the work of a constant column.
    for (i, column) in model.coefficients(0).zip(predictor.columns()) {
        if column.iter().all(|&x| x == column[0]) {
            space.fix(i, 0.0);
        }
    }
    let (cases, mut start) = (regression.cases(), start_maker.ordinary(&space));
    if cases.rows() > 8 * PILOT_ROWS {
        let (rows, cases) = regression.subsample(strata, PILOT_ROWS);
        let subsample = Regression::new(model.select(&rows), cases, runtime)?;
        let rough = minimise(Task { objective: &subsample, space: &space, runtime }, &start, Budget::SHORT)?;
        // A rare level may have no failure in the subsample.
        if rough.is_proper(&space) && ill_determined(&space, &rough).is_none() {
            start = rough.parameters;
        }
    }
    let pilot = regression.with_model(model, runtime)?;
    let solution = minimise(Task { objective: &pilot, space: &space, runtime }, &start, Budget::SHORT)?;
    let (shape, coefficients) = (solution.parameters[0], solution.parameters[2..].to_vec());
    let mut factors = predictor.values(&coefficients);
    let mean = Summary::of(&factors).mean;
    if let Some(joint) = &pilot.joint {
        joint.set_mean_predictors(&solution.parameters, 0..factors.len(), &mut factors);
    }
    let rate = if effect.is_some_and(Effect::acts_on_time) { -1.0 } else { shape.recip() };
    factors.iter_mut().for_each(|eta| *eta = (rate * (*eta - mean)).exp());
    let is_usable =
        solution.value.is_finite() && factors.iter().all(|factor| (1e-100..1e100).contains(factor));
    let optimum = (solution.is_proper(&space) && space.free().len() == space.size()).then_some(solution);
    Ok(is_usable.then_some(Fitted { optimum, coefficients, factors }))
}
