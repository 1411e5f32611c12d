//! Parameters: their ranges, and the part that each plays.

use crate::graph::Expr;
use std::borrow::Cow;
use std::sync::Arc;

/// The values that a parameter may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    /// The lower end, which may be −∞.
    pub lower: f64,
    /// The upper end, which may be ∞.
    pub upper: f64,
    /// Whether the lower end is itself allowed.
    pub lower_closed: bool,
    /// Whether the upper end is itself allowed.
    pub upper_closed: bool,
    /// Whether 0 is allowed at an open end. A fit can hold the parameter there, but a search only nears it.
    pub takes_zero: bool,
}

impl Range {
    /// Above 0.
    pub const POSITIVE: Self = Self::open(0.0, f64::INFINITY);
    /// 0 or above.
    pub const NON_NEGATIVE: Self = Self { lower_closed: true, ..Self::POSITIVE };
    /// Any finite number.
    pub const REAL: Self = Self::open(f64::NEG_INFINITY, f64::INFINITY);

    /// Strictly between two numbers.
    pub const fn open(lower: f64, upper: f64) -> Self {
        Self { lower, upper, lower_closed: false, upper_closed: false, takes_zero: false }
    }

    /// Whether `value` is allowed.
    #[inline]
    pub fn contains(&self, value: f64) -> bool {
        (((value > self.lower) | (self.lower_closed & (value == self.lower)))
            & ((value < self.upper) | (self.upper_closed & (value == self.upper))))
            | (self.takes_zero & (value == 0.0))
    }
}

/// How a parameter answers to a change of the data's unit. This sets how far a fit looks for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It has no unit.
    Shape,
    /// A scale, or a rate or other factor that may be astronomically large or small.
    Scale,
    /// A rate that may be 0, or even negative. It adds to others of its kind, so 1/x is its natural size.
    AddedRate,
    /// It shifts the distribution, or its logarithm.
    Location,
}

/// One parameter of a baseline, a generator or a family.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// What users call it.
    pub name: Cow<'static, str>,
    /// The values it may take.
    pub range: Range,
    /// The part it plays.
    pub role: Role,
    /// The value at which the family becomes a smaller one, if there is such a value. A part of the table
    /// gets it from its [identities](super::About::identities).
    pub neutral: Option<f64>,
    /// For a location, the position of the parameter that is its unit. Without one, the data's spread is.
    pub unit: Option<usize>,
    /// A typical value that its author gave, around which a fit starts.
    pub start: Option<f64>,
    /// For the coefficient of a basis function, that function's values at typical times. Successive
    /// parameters that have some belong to one sum, and are measured as the coefficients of a regression are.
    pub basis: Option<Arc<[f64]>>,
}

impl Parameter {
    /// A parameter of a user's baseline, of which only the range is known.
    pub fn custom(name: String, range: Range) -> Self {
        Self { name: Cow::Owned(name), ..Self::new("", range, Role::Scale, None) }
    }

    /// Whether it can come as close to 0 as it likes, but never reach it.
    pub fn is_positive(&self) -> bool {
        self.range.lower == 0.0 && !self.range.lower_closed
    }

    /// The variable to differentiate by, and this parameter's `value` as a function of it. One that
    /// [is positive](Self::is_positive) goes by its logarithm, and any other by itself.
    pub(super) fn variable<'g>(&self, value: Expr<'g>) -> (Expr<'g>, Expr<'g>) {
        if self.is_positive() {
            value.by_logarithm()
        } else {
            (value, value)
        }
    }

    pub(super) const fn new(name: &'static str, range: Range, role: Role, neutral: Option<f64>) -> Self {
        Self { name: Cow::Borrowed(name), range, role, neutral, unit: None, start: None, basis: None }
    }

    /// A positive shape.
    pub(super) const fn shape(name: &'static str) -> Self {
        Self::new(name, Range::POSITIVE, Role::Shape, None)
    }

    /// A shape of either sign.
    pub(super) const fn real_shape(name: &'static str) -> Self {
        Self::new(name, Range::REAL, Role::Shape, None)
    }

    /// A positive scale or rate.
    pub(super) const fn scale(name: &'static str) -> Self {
        Self::new(name, Range::POSITIVE, Role::Scale, None)
    }

    /// A rate that may be 0.
    pub(super) const fn added_rate(name: &'static str) -> Self {
        Self::new(name, Range::NON_NEGATIVE, Role::AddedRate, None)
    }

    /// A real location, measured in the part's parameter at the position `unit`.
    pub(super) fn location(name: &'static str, unit: usize) -> Self {
        Self { unit: Some(unit), ..Self::new(name, Range::REAL, Role::Location, None) }
    }

    /// The sum of the covariates' effects, which drops out at 0.
    pub(super) const fn linear_predictor() -> Self {
        Self::new("eta", Range::REAL, Role::Shape, Some(0.0))
    }
}
