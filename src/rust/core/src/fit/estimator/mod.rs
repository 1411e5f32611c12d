//! The table of estimators. A new one is a file here with its objective, and a row; and in R, its title.

mod distance;
mod input;
mod moments;
mod spacings;

pub(super) use input::Input;
pub use input::MatchedMoments;

use super::likelihood::likelihood;
use crate::optimise::Objective;
use crate::{Error, Result};

/// A way to estimate.
pub struct Estimator {
    /// What users call it.
    pub name: &'static str,
    /// Whether the curvature of its objective is the information in the sample.
    pub is_efficient: bool,
    /// Whether it can use an observed 0 at which the density is 0 or infinite.
    pub takes_any_zero: bool,
    /// Whether it can use a test with type II censoring, plain or progressive.
    pub takes_plan: bool,
    objective: for<'a> fn(Input<'_, 'a>) -> Result<Box<dyn Objective + 'a>>,
}

/// A row for each: its name, three facts, and the function that makes its objective.
macro_rules! estimators {
    ($($name:ident: efficient: $efficient:literal, any_zero: $zero:literal, plan: $plan:literal, $objective:expr;)*) => {
        [$(Estimator {
            name: stringify!($name),
            is_efficient: $efficient,
            takes_any_zero: $zero,
            takes_plan: $plan,
            objective: |input| Ok(Box::new(($objective)(input)?)),
        }),*]
    };
}

/// Every estimator. Only the first can use every kind of censored or truncated data.
pub static ESTIMATORS: &[Estimator] = &estimators! {
    mle: efficient: true, any_zero: false, plan: true, maximum_likelihood;
    mps: efficient: true, any_zero: false, plan: true, spacings::spacings;
    lse: efficient: false, any_zero: true, plan: false, distance::least_squares;
    wlse: efficient: false, any_zero: true, plan: false, distance::weighted_least_squares;
    cvm: efficient: false, any_zero: true, plan: false, distance::cramer_von_mises;
    ad: efficient: false, any_zero: false, plan: false, distance::anderson_darling;
    rtad: efficient: false, any_zero: true, plan: false, distance::right_tail;
    mme: efficient: false, any_zero: true, plan: false, moments::Moments::new;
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
        let follows_plan = self.takes_plan && input.sample.has_plan;
        if !self.is_likelihood() && !follows_plan && !input.sample.is_complete() {
            return Err(Error::invalid(
                "only maximum likelihood can use censored data, truncation or late entry",
            ));
        }
        (self.objective)(input)
    }
}
