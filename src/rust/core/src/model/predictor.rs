//! A linear predictor: a design matrix, an offset, and what they act on.

use crate::math::dispatch::{dispatch, Kernel};
use crate::math::vector::Vector;
use std::borrow::Cow;
use std::ops::Range;

/// What a predictor acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The model's effect on time, on the hazard or on the odds.
    Effect,
    /// The same on one of the family's known causes, which are numbered from 0.
    Cause(usize),
    /// The family's parameter at this position, through the link that suits its range.
    Parameter(usize),
    /// The same, but added as it is. Regressions saved in format 2 were so fitted on a range with only an
    /// upper end.
    Unlinked(usize),
}

impl Target {
    /// Whether it is an effect, and not one of the family's parameters.
    pub fn is_effect(self) -> bool {
        matches!(self, Self::Effect | Self::Cause(_))
    }
}

/// x′β + offset, for each row.
#[derive(Clone, Debug)]
pub struct Predictor<'a> {
    /// What it acts on.
    pub target: Target,
    /// The number of rows.
    pub rows: usize,
    /// The design matrix, by columns. It has no intercept: the target's value at x = 0 is that.
    pub x: Cow<'a, [f64]>,
    /// A column whose coefficient is 1.
    pub offset: Option<Cow<'a, [f64]>>,
}

/// Adds a multiple of the first slice to the second.
struct AddMultiple<'a>(f64, &'a [f64], &'a mut [f64]);

impl Kernel for AddMultiple<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let x = &self.1[..self.2.len()];
        for (i, sum) in self.2.iter_mut().enumerate() {
            *sum += self.0 * x[i];
        }
    }
}

impl Predictor<'_> {
    /// The number of columns, and so of coefficients.
    pub fn width(&self) -> usize {
        self.x.len() / self.rows.max(1)
    }

    /// Each column in turn.
    pub fn columns(&self) -> impl Iterator<Item = &[f64]> {
        self.x.chunks_exact(self.rows.max(1))
    }

    /// Sets `out` to its values at `rows`.
    pub fn evaluate(&self, coefficients: &[f64], rows: Range<usize>, out: &mut Vec<f64>) {
        out.clear();
        match &self.offset {
            Some(offset) => out.extend_from_slice(&offset[rows.clone()]),
            None => out.resize(rows.len(), 0.0),
        }
        for (column, coefficient) in self.columns().zip(coefficients) {
            dispatch(AddMultiple(*coefficient, &column[rows.clone()], out));
        }
    }

    /// Its values at all rows.
    pub fn values(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut values = Vec::new();
        self.evaluate(coefficients, 0..self.rows, &mut values);
        values
    }

    /// The same predictor, with nothing copied.
    pub fn borrowed(&self) -> Predictor<'_> {
        Predictor { x: Cow::Borrowed(&self.x), offset: self.offset.as_deref().map(Cow::Borrowed), ..*self }
    }

    /// That of these rows, which may repeat.
    pub fn select(&self, rows: &[usize]) -> Predictor<'static> {
        self.with_rows(rows.len(), |column| rows.iter().map(|&i| column[i]).collect())
    }

    /// The predictor of `rows` rows whose columns and offset are what `change` makes of these.
    pub(super) fn with_rows(&self, rows: usize, change: impl Fn(&[f64]) -> Vec<f64>) -> Predictor<'static> {
        let offset = self.offset.as_deref().map(|offset| change(offset).into());
        Predictor { target: self.target, rows, x: self.columns().flat_map(&change).collect(), offset }
    }
}
