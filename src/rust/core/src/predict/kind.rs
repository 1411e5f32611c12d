//! The table of what can be predicted. A new type is a formula here and a row of [`KINDS`].

use super::population::{log_cumulative_hazard, Population};
use super::rows::Amounts;
use super::scale::ScoreScale;
use crate::family::Quantity;
use crate::math::jets::{Jets, Order};
use crate::properties::discounted_time;
use crate::{Error, Result};

/// What a prediction is made at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    /// A time.
    Time,
    /// A probability.
    Probability,
    /// Nothing.
    None,
}

/// Which way a prediction must go as its argument rises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Course {
    /// Never down.
    Rises,
    /// Never up.
    Falls,
    /// Either way.
    Free,
}

/// What sort of number a prediction is. That tells how far its score usually moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// A function of the cumulative hazard.
    Risk,
    /// A chance that is an integral over time.
    Incidence,
    /// A number per unit of time.
    Rate,
    /// The time at a level of the cdf.
    Quantile,
    /// An integral over time.
    Mean,
    /// A number with no usual size.
    Other,
}

/// The points of a question, by column.
pub(super) struct Points<'a> {
    pub at: &'a [f64],
    pub given: &'a [f64],
    /// The force of discount.
    pub rate: f64,
}

/// One point, and what is known there of every member of the family.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub at: f64,
    /// The earliest time of a failure: the age given, or the end of the support.
    pub start: f64,
    /// The time by which all have failed; NaN if some may never do so.
    pub end: f64,
    /// Whether the support begins at a parameter.
    pub has_threshold: bool,
    pub rate: f64,
}

impl Place {
    /// The latest time of a failure, which is ∞ if some may never fail. It is never before the start.
    fn latest(self) -> f64 {
        if self.end.is_nan() || self.end <= self.start {
            f64::INFINITY
        } else {
            self.end
        }
    }
}

/// Predictions.
pub(super) struct Values {
    pub plain: Vec<f64>,
    /// The same on a `scale` that keeps their range, with derivatives.
    pub jets: Jets,
}

/// A type of prediction.
pub struct Kind {
    /// What users call it.
    pub name: &'static str,
    /// What it is made at.
    pub argument: Argument,
    /// Which way it goes.
    pub course: Course,
    /// What sort of number it is.
    pub measure: Measure,
    /// Whether time can be discounted in it.
    pub takes_discount: bool,
    /// The scale of the jets that its formula gives. Unless that is plain, it is the scale of its score too.
    pub(super) scale: ScoreScale,
    pub(super) formula: fn(Population, &Points) -> Result<Values>,
    /// The least and the greatest value that it can take.
    pub(super) range: fn(Place) -> [f64; 2],
    /// Whether every member of the family gives the same value.
    pub(super) is_fixed: fn(Place) -> bool,
}

const CUMULATIVE_HAZARD: Kind = Kind {
    name: "cumhaz",
    argument: Argument::Time,
    course: Course::Rises,
    measure: Measure::Risk,
    takes_discount: false,
    scale: ScoreScale::LOG,
    formula: |population, points| population.cumulative_hazard(points.at, points.given).map(Values::in_logs),
    range: |_| [0.0, f64::INFINITY],
    is_fixed: |place| place.at <= place.start || place.at >= place.end,
};

const CDF: Kind =
    Kind { name: "cdf", scale: ScoreScale::Cdf, formula: cdf, range: |_| [0.0, 1.0], ..CUMULATIVE_HAZARD };

const HAZARD: Kind = Kind {
    name: "hazard",
    course: Course::Free,
    measure: Measure::Rate,
    formula: hazard,
    is_fixed: |place| place.at < place.start || place.at == f64::NEG_INFINITY,
    ..CUMULATIVE_HAZARD
};

const QUANTILE: Kind = Kind {
    name: "quantile",
    argument: Argument::Probability,
    course: Course::Rises,
    measure: Measure::Quantile,
    takes_discount: false,
    scale: ScoreScale::PLAIN,
    formula: |population, points| population.quantile(points.at, points.given).map(Values::plain),
    range: |place| [place.start, place.latest()],
    is_fixed: |place| place.at == 1.0 || (place.at == 0.0 && !place.has_threshold),
};

const MEAN: Kind = Kind {
    name: "mean",
    argument: Argument::None,
    course: Course::Free,
    measure: Measure::Mean,
    takes_discount: true,
    scale: ScoreScale::PLAIN,
    formula: restricted_mean,
    range: restricted_range,
    is_fixed: |_| false,
};

/// Every type. The first is the default.
pub static KINDS: &[Kind] = &[
    Kind { name: "survival", course: Course::Falls, scale: ScoreScale::Survival, formula: survival, ..CDF },
    CDF,
    Kind {
        name: "density",
        formula: density,
        is_fixed: |place| place.at < place.start || place.at.is_infinite(),
        ..HAZARD
    },
    HAZARD,
    CUMULATIVE_HAZARD,
    QUANTILE,
    Kind {
        name: "residual_life",
        argument: Argument::Time,
        formula: residual_life,
        range: residual_range,
        is_fixed: |place| place.at == f64::NEG_INFINITY,
        ..MEAN
    },
    MEAN,
    Kind {
        name: "rmst",
        argument: Argument::Time,
        course: Course::Rises,
        is_fixed: |place| place.at <= if place.start.is_finite() { place.start } else { 0.0 },
        ..MEAN
    },
    Kind {
        name: "tail_mean",
        measure: Measure::Mean,
        formula: tail_mean,
        is_fixed: |place| place.at == 1.0,
        ..QUANTILE
    },
    Kind {
        name: "link",
        argument: Argument::None,
        measure: Measure::Other,
        takes_discount: false,
        formula: |population, _| {
            population.signed_mean(|rows| Ok(rows.effect(population.order))).map(Values::plain)
        },
        range: |_| [f64::NEG_INFINITY, f64::INFINITY],
        ..MEAN
    },
    Kind {
        name: "incidence",
        measure: Measure::Incidence,
        formula: incidence,
        is_fixed: |place| place.at <= place.start,
        ..CDF
    },
    Kind { name: "forecast", formula: forecast, is_fixed: |place| place.at == 0.0, ..CDF },
];

impl Kind {
    /// The type with this name.
    pub fn named(name: &str) -> Result<&'static Self> {
        let found = KINDS.iter().find(|kind| kind.name == name);
        found.ok_or_else(|| Error::invalid(format!("there is no type of prediction called \"{name}\"")))
    }
}

impl Values {
    fn plain(jets: Jets) -> Self {
        Self { plain: jets.values().to_vec(), jets }
    }

    fn in_logs(Amounts { plain, logs }: Amounts) -> Self {
        Self { plain, jets: logs }
    }

    /// The cdf, from the cumulative hazard.
    fn failed(Amounts { plain, logs }: Amounts) -> Self {
        Self { plain: plain.into_iter().map(|hazard| -(-hazard).exp_m1()).collect(), jets: logs }
    }

    /// With the last digits of the family's function for `quantity`, where they are one distribution's.
    fn of_family(mut self, quantity: Quantity, population: Population, points: &Points) -> Self {
        if population.is_single() && population.order != Order::Hessian {
            population.members[0].overwrite_from_birth(quantity, points.at, points.given, &mut self.plain);
        }
        self
    }
}

fn survival(population: Population, points: &Points) -> Result<Values> {
    let Amounts { plain, logs } = population.cumulative_hazard(points.at, points.given)?;
    let plain = plain.into_iter().map(|hazard| (-hazard).exp()).collect();
    let values = Values { plain, jets: logs.through(|_, log| [-log, -1.0, 0.0]) };
    Ok(values.of_family(Quantity::Survival, population, points))
}

fn cdf(population: Population, points: &Points) -> Result<Values> {
    let values = Values::failed(population.cumulative_hazard(points.at, points.given)?);
    Ok(values.of_family(Quantity::Cdf, population, points))
}

fn density(population: Population, points: &Points) -> Result<Values> {
    let [at, given] = [points.at, points.given].map(|x| population.by_row(x));
    let densities = population.mean(points.given, |rows| Ok(rows.density(&at, &given, population.order)))?;
    Ok(Values::in_logs(densities).of_family(Quantity::Density, population, points))
}

fn hazard(population: Population, points: &Points) -> Result<Values> {
    let values = Values::in_logs(population.hazard(points.at, points.given)?);
    Ok(values.of_family(Quantity::Hazard, population, points))
}

/// The chance of failing from the causes that act, where the others compete with them.
fn incidence(population: Population, points: &Points) -> Result<Values> {
    let [at, given] = [points.at, points.given].map(|x| population.by_row(x));
    let members: Vec<_> = population.members.iter().map(|rows| rows.with_all_causes()).collect();
    let Amounts { plain, logs } = Population { members: &members, ..population }
        .mean(points.given, |rows| rows.incidence(&at, &given, population.order, population.runtime))?;
    let plain: Vec<f64> = plain.into_iter().map(|chance| chance.clamp(0.0, 1.0)).collect();
    Ok(Values { jets: logs.through(|i, log| log_cumulative_hazard(-(-plain[i]).ln_1p(), log)), plain })
}

/// The share of the rows that fail within `at` more, each from its own age and up to any limit.
fn forecast(population: Population, points: &Points) -> Result<Values> {
    let (horizons, birth) = (population.by_row(points.at), vec![f64::NEG_INFINITY; points.at.len()]);
    let hazards = population.mixed_hazard(&birth, |rows| {
        let limit = |i: usize| rows.limits.as_ref().map_or(f64::INFINITY, |limits| limits[i]);
        let ends: Vec<f64> = (0..rows.len()).map(|i| (rows.ages[i] + horizons[i]).min(limit(i))).collect();
        rows.cumulative_hazard(&ends, &rows.ages, population.order)
    });
    hazards.map(Values::failed)
}

/// The mean time left after `at`, discounted from then.
fn residual_life(population: Population, points: &Points) -> Result<Values> {
    let alive: Vec<f64> = points.at.iter().zip(points.given).map(|(at, given)| at.max(*given)).collect();
    let ends = [points.at, &vec![f64::INFINITY; alive.len()], &alive];
    population.time_lived(ends, points.rate).map(Values::plain)
}

/// The area under the survival curve from 0 to `at`. Without discounting, an age below 0 is counted from
/// there, and with no limit it is the mean, negative values and all.
fn restricted_mean(population: Population, points: &Points) -> Result<Values> {
    let Points { at, given, rate } = *points;
    let is_signed = |i: usize| {
        let may_be_negative = population.members.iter().any(|rows| rows.family().domain()[0] < 0.0);
        at[i] == f64::INFINITY && given[i] == f64::NEG_INFINITY && rate == 0.0 && may_be_negative
    };
    let first =
        |i: usize| if given[i].is_finite() && rate == 0.0 { given[i].min(at[i]).min(0.0) } else { 0.0 };
    let from: Vec<f64> = (0..at.len()).map(first).collect();
    let to: Vec<f64> = (0..at.len()).map(|i| if is_signed(i) { from[i] } else { at[i] }).collect();
    let mut means = population.time_lived([&from, &to, given], rate)?.through(|i, x| [from[i] + x, 1.0, 0.0]);
    if (0..at.len()).any(is_signed) {
        let signed = population.signed_mean(|rows| {
            let found = rows.signed_mean(population.order, population.runtime);
            found.map(|(means, error)| population.noting(error, means))
        })?;
        (0..at.len()).filter(|&i| is_signed(i)).for_each(|i| means.copy(i, &signed));
    }
    Ok(Values::plain(means))
}

fn residual_range(place: Place) -> [f64; 2] {
    let left = place.latest() - place.at;
    [0.0, discounted_time(if left > 0.0 { left } else { f64::INFINITY }, place.rate)]
}

fn restricted_range(place: Place) -> [f64; 2] {
    let (Place { start, rate, .. }, at) = (place, place.at.min(place.latest()));
    if rate > 0.0 {
        [start.min(at), at].map(|time| discounted_time(time.max(0.0), rate))
    } else {
        [start.min(at), at]
    }
}

/// The mean beyond the quantile q at the level p, which is q + E(X − q)₊ / (1 − p).
///
/// Over all q, that sum is least at the quantile (Rockafellar and Uryasev 2000). So its gradient with q held
/// is the whole gradient, and only the Hessian has a term for the motion of q.
fn tail_mean(population: Population, points: &Points) -> Result<Values> {
    let Points { at, given, .. } = *points;
    let is_hessian = population.order == Order::Hessian;
    let quantiles =
        if is_hessian { population } else { population.undifferentiated() }.quantile(at, given)?;
    let (x, never) = (quantiles.values(), vec![f64::INFINITY; at.len()]);
    let excess = population.time_lived([x, &never, given], 0.0)?;
    let mut means = excess.through(|i, excess| match 1.0 - at[i] {
        0.0 => [x[i], 0.0, 0.0],
        beyond => [x[i] + excess / beyond, beyond.recip(), 0.0],
    });
    if is_hessian {
        let hazards = population.undifferentiated().hazard(x, given)?.plain;
        let factor = |i: usize| if hazards[i].is_finite() && at[i] > 0.0 { -0.5 * hazards[i] } else { 0.0 };
        means.add_outer_product(factor, &quantiles, &quantiles);
    }
    if x.contains(&f64::NEG_INFINITY) {
        let all = restricted_mean(population, &Points { at: &never, ..*points })?.jets;
        (0..x.len()).filter(|&i| x[i] == f64::NEG_INFINITY).for_each(|i| means.copy(i, &all));
    }
    Ok(Values::plain(means))
}
