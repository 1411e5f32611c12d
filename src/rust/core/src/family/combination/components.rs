//! The families in a combination, and where each has its parameters.

use crate::family::tree::Family;
use std::ops::Range;

/// How several lifetimes make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combining {
    /// It is one of them, picked at random by their weights.
    Mixture,
    /// It is the least of them, which are independent: competing risks.
    Least,
}

/// Two or more families. Their parameters come in order, and then a mixture's weights but the last.
pub(super) struct Combination {
    pub combining: Combining,
    pub families: Vec<Family>,
}

impl Combination {
    /// Each family, with the positions of its parameters.
    pub fn spans(&self) -> impl Iterator<Item = (&Family, Range<usize>)> {
        self.families.iter().scan(0, |end, family| {
            let start = *end;
            *end += family.parameters().len();
            Some((family, start..*end))
        })
    }

    /// Each family, with its own part of `p`.
    pub fn each<'a, T>(&'a self, p: &'a [T]) -> impl Iterator<Item = (&'a Family, &'a [T])> {
        self.spans().map(move |(family, span)| (family, &p[span]))
    }

    /// The position of the first weight, or the number of parameters if there is none.
    pub fn first_weight(&self) -> usize {
        self.families.iter().map(|family| family.parameters().len()).sum()
    }

    /// The weight of every component. Competing risks all have 1.
    pub fn weights(&self, p: &[f64]) -> Vec<f64> {
        let given = &p[self.first_weight()..];
        match self.combining {
            Combining::Mixture => {
                given.iter().copied().chain([given.iter().fold(1.0, |rest, weight| rest - weight)]).collect()
            }
            Combining::Least => vec![1.0; self.families.len()],
        }
    }

    /// Writes those of `weights` that are parameters.
    pub fn set_weights(&self, weights: &[f64], p: &mut [f64]) {
        p[self.first_weight()..].iter_mut().zip(weights).for_each(|(slot, weight)| *slot = *weight);
    }

    /// The upper end of the support, given those of the components.
    pub fn upper_end(&self, ends: impl Iterator<Item = f64>) -> f64 {
        match self.combining {
            Combining::Mixture => ends.fold(f64::NEG_INFINITY, f64::max),
            Combining::Least => ends.fold(f64::INFINITY, f64::min),
        }
    }
}
