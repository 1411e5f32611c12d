//! What a model predicts, with exact derivatives by all its parameters.
//!
//! A [`Prediction`] joins a [`Question`] with [`Subjects`]. A subject is a weighted mixture of rows of
//! covariates, under one model or under each of several. So a fit, a row of a regression, a standardised
//! population and an average over models all take one path:
//!
//! | piece | job |
//! |---|---|
//! | `acceleration` | a change in the hazard's course after the follow-up, which rows can be given |
//! | `people` | the background hazard of a general population, which rows can be given too |
//! | `history` | covariates that change with time, likewise |
//! | `rows`, `interpolate`, `area`, `piecewise` | each row's hazards, quantiles and integrals |
//! | `population`, `quantile` | the same for mixtures of rows, in the model's parameters |
//! | `kind` | the table of what can be predicted |
//! | `scale`, `answer` | contrasts, the scores on which intervals are formed, and their standard errors |

mod acceleration;
mod answer;
mod area;
mod history;
mod interpolate;
mod kind;
mod people;
mod piecewise;
mod population;
mod quantile;
mod rows;
mod scale;
#[cfg(test)]
mod tests;

pub use acceleration::Acceleration;
pub use answer::{Answers, Contrast, Point, Prediction, Question, Spread, Subjects};
pub use kind::{Argument, Course, Kind, Measure, KINDS};
pub use people::People;
pub use scale::ScoreScale;
