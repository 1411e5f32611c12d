//! What an estimator makes its objective from.

use crate::data::Sample;
use crate::family::Family;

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
