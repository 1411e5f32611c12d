//! What an estimator makes its objective from.

use crate::data::Sample;
use crate::family::{Ends, Family};
use crate::fit::likelihood::inside_support;
use std::borrow::Cow;

/// The raw moments that the method of moments matches.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MatchedMoments {
    /// Their orders; if empty, 1, 2, … for as many as there are free parameters.
    pub orders: Vec<f64>,
    /// The values to match; if empty, the sample's.
    pub targets: Vec<f64>,
}

/// The objective may go on borrowing the sample, but nothing else.
#[derive(Clone, Copy)]
pub struct Input<'p, 'a> {
    pub family: &'p Family,
    pub sample: &'a Sample,
    /// The number of parameters to estimate.
    pub free: usize,
    pub moments: &'p MatchedMoments,
}

impl<'a> Input<'_, 'a> {
    /// The distinct values, with any on an end of the support moved just inside it. There the log of a tail is
    /// the log density but for a constant, if that density is positive and finite.
    pub fn values_inside(&self) -> Cow<'a, [f64]> {
        let (mut x, domain) = (inside_support(self.family, &self.sample.exact.x), self.family.domain());
        let inside = Ends::just_inside(domain, self.family.is_smooth());
        for (end, i) in [0, x.len().saturating_sub(1)].into_iter().enumerate() {
            if x.get(i) == Some(&domain[end]) {
                x.to_mut()[i] = inside[end];
            }
        }
        x
    }
}
