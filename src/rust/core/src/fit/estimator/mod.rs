//! The table of estimators. A new one is a file here with its objective, and a row; and in R, its title.

mod distance;
mod input;
mod moments;
mod ranks;
mod spacings;

pub(super) use input::Input;
pub use input::MatchedMoments;
pub use ranks::MedianRanks;

use super::likelihood::likelihood;
use crate::optimise::Objective;
use crate::{Error, Result};

/// The most censoring that an estimator can use.
#[derive(Clone, Copy)]
enum Censoring {
    None,
    /// That of a test with type II censoring, plain or progressive.
    Plan,
    /// Any right censoring.
    Right,
    /// Every kind, and truncation.
    Any,
}

/// A way to estimate.
pub struct Estimator {
    /// What users call it.
    pub name: &'static str,
    /// Whether the curvature of its objective is the information in the sample.
    pub is_efficient: bool,
    /// Whether it can use an observed 0 at which the density is 0 or infinite.
    pub takes_any_zero: bool,
    takes: Censoring,
    objective: for<'a> fn(Input<'_, 'a>) -> Result<Box<dyn Objective + 'a>>,
}

/// A row for each: its name, three facts, and the function that makes its objective.
macro_rules! estimators {
    ($($name:ident: efficient: $efficient:literal, any_zero: $zero:literal, takes: $takes:ident, $objective:expr;)*) => {
        [$(Estimator {
            name: stringify!($name),
            is_efficient: $efficient,
            takes_any_zero: $zero,
            takes: Censoring::$takes,
            objective: |input| Ok(Box::new(($objective)(input)?)),
        }),*]
    };
}

/// Every estimator. Only the first can use every kind of censored or truncated data.
pub static ESTIMATORS: &[Estimator] = &estimators! {
    mle: efficient: true, any_zero: false, takes: Any, maximum_likelihood;
    mps: efficient: true, any_zero: false, takes: Plan, spacings::spacings;
    lse: efficient: false, any_zero: true, takes: None, distance::least_squares;
    wlse: efficient: false, any_zero: true, takes: None, distance::weighted_least_squares;
    cvm: efficient: false, any_zero: true, takes: None, distance::cramer_von_mises;
    ad: efficient: false, any_zero: false, takes: None, distance::anderson_darling;
    rtad: efficient: false, any_zero: true, takes: None, distance::right_tail;
    mme: efficient: false, any_zero: true, takes: None, moments::Moments::new;
    mrr: efficient: false, any_zero: true, takes: Right, ranks::RankRegression::new;
};

/// Maximum likelihood. Its statistic is minus the log-likelihood.
pub static LIKELIHOOD: &Estimator = &ESTIMATORS[0];

fn maximum_likelihood<'a>(input: Input<'_, 'a>) -> Result<impl Objective + 'a> {
    Ok(likelihood(input.family, input.sample))
}

impl Estimator {
    /// The estimator with this name.
    pub fn named(name: &str) -> Result<&'static Self> {
        let found = ESTIMATORS.iter().find(|estimator| estimator.name == name);
        found.ok_or_else(|| Error::invalid(format!("there is no estimator called \"{name}\"")))
    }

    /// Whether it is maximum likelihood, the only one whose objective can be unbounded.
    pub fn is_likelihood(&self) -> bool {
        self.name == LIKELIHOOD.name
    }

    /// What it minimises.
    pub(super) fn objective<'a>(&self, input: Input<'_, 'a>) -> Result<Box<dyn Objective + 'a>> {
        let suits = match self.takes {
            Censoring::None => input.sample.is_complete(),
            Censoring::Plan => input.sample.is_complete() || input.sample.has_plan,
            Censoring::Right => input.sample.is_at_most_right_censored(),
            Censoring::Any => true,
        };
        if !suits {
            return Err(Error::invalid(
                "only maximum likelihood can use censored data, truncation or late entry",
            ));
        }
        (self.objective)(input)
    }
}
