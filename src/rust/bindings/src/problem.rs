//! R's description of a fit (see `R/fit-problem.R`) as the core's [`Cases`], [`Model`] and [`Problem`].
//!
//! Columns and design matrices are read in place, so each is first held by a reader that the core's view
//! borrows.

use crate::convert::{doubles, field, number, string};
use crate::family::read_family;
use crate::runtime::runtime;
use extendr_api::prelude::*;
use oddgompertz_core::data::{Cases, Sample};
use oddgompertz_core::family::{Effect, Family, Support};
use oddgompertz_core::fit::{Diagnosis, Estimator, Kind, MatchedMoments, Prefer, Problem};
use oddgompertz_core::model::{Model, Predictor, Target};
use oddgompertz_core::posterior::Constraints;
use oddgompertz_core::runtime::Runtime;
use oddgompertz_core::{Error, Result};
use std::borrow::Cow;

/// Everything about a fit but its data and its model. It can be shared between threads.
pub struct Settings {
    /// Which point to report when the best value is in a limit.
    pub prefer: Prefer,
    /// For each parameter, the value it is held at, or NaN.
    pub fixed: Vec<f64>,
    /// For each parameter, the user's lower bound, or −∞; and the upper, or ∞.
    bounds: [Vec<f64>; 2],
    estimator: &'static Estimator,
    moments: MatchedMoments,
    /// Multiplies the number of starts.
    breadth: usize,
}

impl Settings {
    /// Reads those of a problem list.
    pub fn read(problem: &Robj, model: &Model) -> Result<Self> {
        let by_parameter = |name| sized(&field(problem, name), name, model.size()).map(<[f64]>::to_vec);
        let numbers = |name| doubles(&field(problem, name), name).map(<[f64]>::to_vec);
        let is_interior = string(&field(problem, "optimum"), "optimum")? == "interior";
        let estimator = Estimator::named(string(&field(problem, "estimator"), "estimator")?)?;
        Ok(Self {
            prefer: if is_interior { Prefer::Interior } else { Prefer::Highest },
            fixed: by_parameter("fixed")?,
            bounds: [by_parameter("lower")?, by_parameter("upper")?],
            estimator,
            moments: MatchedMoments { orders: numbers("orders")?, targets: numbers("targets")? },
            breadth: number(&field(problem, "breadth"), "breadth")?.clamp(1.0, 1000.0) as usize,
        })
    }

    /// The held values and the bounds.
    pub fn constraints(&self) -> Constraints<'_> {
        Constraints { fixed: &self.fixed, bounds: [&self.bounds[0], &self.bounds[1]] }
    }

    /// Gives `work` the problem of fitting `model` to `cases`, with parameters held and bounded.
    pub fn with_problem<T>(
        &self,
        model: &Model,
        cases: Cases,
        runtime: &Runtime,
        work: impl FnOnce(&Problem) -> Result<T>,
    ) -> Result<T> {
        Problem::with(model, cases, self.estimator, runtime, |problem| work(&self.constrained(problem)?))
    }

    fn constrained<'a>(&self, mut problem: Problem<'a>) -> Result<Problem<'a>> {
        (problem.breadth, problem.moments) = (self.breadth, self.moments.clone());
        for (i, &value) in self.fixed.iter().enumerate() {
            if !value.is_nan() {
                problem.space.fix(i, value);
            } else if !problem.space.restrict(i, self.bounds[0][i], self.bounds[1][i]) {
                let name =
                    problem.family().parameters().get(i).map(|parameter| format!("`{}`", parameter.name));
                let name = name.unwrap_or("a coefficient".into());
                return Err(Error::invalid(format!("`lower` and `upper` leave no value for {name}")));
            }
        }
        Ok(problem)
    }
}

/// Reads a problem list, and gives `work` the problem, its settings and a runtime that suits it.
pub fn with_problem<T>(
    problem: &Robj,
    work: impl FnOnce(&Problem, &Settings, &Runtime) -> Result<T>,
) -> Result<T> {
    let (design, columns) = (Design::read(problem)?, Columns::read(&field(problem, "cases"))?);
    let (model, runtime) = (design.model(columns.rows())?, design.runtime()?);
    let settings = Settings::read(problem, &model)?;
    settings.with_problem(&model, columns.cases(), &runtime, |problem| work(problem, &settings, &runtime))
}

/// The family and the `design` of a problem list.
pub struct Design {
    family: Family,
    effect: Option<Effect>,
    /// Each predictor's target, matrix and offset.
    predictors: Vec<(Target, Robj, Robj)>,
}

impl Design {
    /// Reads them. A problem with no `design` has no predictors.
    pub fn read(problem: &Robj) -> Result<Self> {
        let design = field(problem, "design");
        let read = |predictor: Robj| {
            let target = (number(&field(&predictor, "target"), "target")? as usize).checked_sub(1);
            let is_unlinked = field(&predictor, "unlinked").as_bool() == Some(true);
            let cause = field(&predictor, "cause").as_integer().and_then(|k| (k as usize).checked_sub(1));
            let effect = cause.map_or(Target::Effect, Target::Cause);
            Ok((
                target.map_or(effect, if is_unlinked { Target::Unlinked } else { Target::Parameter }),
                field(&predictor, "x"),
                field(&predictor, "offset"),
            ))
        };
        let predictors = field(&design, "predictors").as_list();
        Ok(Self {
            family: read_family(&field(problem, "family"))?,
            effect: field(&design, "effect").as_str().and_then(Effect::named),
            predictors: predictors.iter().flat_map(List::values).map(read).collect::<Result<_>>()?,
        })
    }

    /// The model, for this many rows of data.
    pub fn model(&self, rows: usize) -> Result<Model<'_>> {
        let mut predictors = Vec::new();
        for (target, x, offset) in &self.predictors {
            let offset =
                (!offset.is_null()).then(|| doubles(offset, "offset")).transpose()?.map(Cow::Borrowed);
            let x = if x.len() == 0 { &[] } else { doubles(x, "x")? };
            predictors.push(Predictor { target: *target, rows, x: x.into(), offset });
        }
        Model::new(&self.family, self.effect, predictors)
    }

    /// Whether the family calls a user's R functions, and so must stay on R's thread.
    pub fn calls_r(&self) -> bool {
        !self.family.is_thread_safe()
    }

    /// A runtime that suits the family.
    pub fn runtime(&self) -> Result<Runtime> {
        runtime(self.calls_r())
    }
}

/// The columns of an R list of cases, in the order of [`Cases::COLUMNS`].
pub struct Columns([Robj; Cases::COLUMNS.len()]);

impl Columns {
    /// Reads the result of `as_cases()`.
    pub fn read(cases: &Robj) -> Result<Self> {
        let columns = Cases::COLUMNS.map(|(name, _)| field(cases, name));
        let len = doubles(&columns[0], "left")?.len();
        let fits = |column: &Robj| column.as_real_slice().is_some_and(|values| values.len() == len);
        if !fits(&columns[1]) || !columns[2..].iter().all(|column| column.is_null() || fits(column)) {
            return Err(Error::invalid("The data are damaged: their columns differ in type or length."));
        }
        Ok(Self(columns))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.0[0].len()
    }

    /// The cases, not copied.
    pub fn cases(&self) -> Cases<'_> {
        Cases::from_columns(self.0.each_ref().map(|column| column.as_real_slice().map(Cow::Borrowed)))
    }

    /// The cases, sorted and merged for a family with this support.
    pub fn sample(&self, support: Support) -> Result<Sample> {
        Sample::new(&self.cases(), support, &runtime(false)?)
    }
}

/// A double vector with one value for each of the family's parameters.
pub fn per_parameter<'a>(value: &'a Robj, name: &str, family: &Family) -> Result<&'a [f64]> {
    sized(value, name, family.parameters().len())
}

/// A double vector with one value for each of `size` parameters.
pub fn sized<'a>(value: &'a Robj, name: &str, size: usize) -> Result<&'a [f64]> {
    Some(doubles(value, name)?)
        .filter(|values| values.len() == size)
        .ok_or_else(|| Error::invalid(format!("`{name}` must have one value for each parameter.")))
}

/// R's name for a verdict.
pub fn diagnosis_name(diagnosis: Diagnosis) -> &'static str {
    match diagnosis {
        Diagnosis::Interior => "interior",
        Diagnosis::Boundary => "boundary",
        Diagnosis::Unbounded => "unbounded",
        Diagnosis::Flat => "flat",
    }
}

/// R's name for a kind of place.
pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Interior => "interior",
        Kind::End => "end",
        Kind::Limit => "limit",
        Kind::Ridge => "ridge",
        Kind::Spike(_) => "spike",
    }
}
