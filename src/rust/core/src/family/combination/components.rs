//! The families in a combination, and where each has its parameters.

use crate::family::effect::Effect;
use crate::family::tree::Family;
use crate::math::matrix::Short;
use std::ops::Range;

/// How several lifetimes make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combining {
    /// It is one of them, picked at random by their weights.
    Mixture,
    /// It is the least of them, which are independent: competing risks.
    Least,
    /// The same, where each is a named cause of failure. The components then keep their order, and covariates
    /// have an effect on each.
    Causes,
}

/// Two or more families. Their parameters come in order, and then a mixture's weights but the last, or the
/// linear predictor of each cause.
#[derive(Clone)]
pub(super) struct Combination {
    pub combining: Combining,
    pub families: Vec<Family>,
    /// Each cause's family with the effect of covariates, if they have one. Otherwise it is empty.
    pub affected: Vec<Family>,
    /// A bit for each component, which is 0 for a cause that has been removed.
    pub acting: usize,
}

impl Combination {
    pub fn new(combining: Combining, families: Vec<Family>) -> Self {
        Self { combining, families, affected: Vec::new(), acting: usize::MAX }
    }

    /// The same causes, each with this effect.
    pub fn with_effect(&self, effect: Effect) -> Self {
        Self {
            affected: self.families.iter().map(|family| family.with_effect(effect)).collect(),
            ..self.clone()
        }
    }

    /// Each family, with the positions of its parameters.
    pub fn spans(&self) -> impl Iterator<Item = (&Family, Range<usize>)> {
        self.families.iter().scan(0, |end, family| {
            let start = *end;
            *end += family.parameters().len();
            Some((family, start..*end))
        })
    }

    /// Each family that acts, with any effect, and with its own part of `p`.
    pub fn each<'a, T: Copy>(&'a self, p: &'a [T]) -> impl Iterator<Item = (&'a Family, Short<T>)> {
        let acting = self.spans().enumerate().filter(|(k, _)| self.acting >> k & 1 == 1);
        acting.map(move |(k, (family, span))| match self.affected.get(k) {
            Some(affected) => {
                (affected, p[span].iter().copied().chain([p[self.first_weight() + k]]).collect())
            }
            None => (family, Short::from_slice(&p[span])),
        })
    }

    /// The position of the first weight or linear predictor, or the number of parameters if there is none.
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
            Combining::Least | Combining::Causes => vec![1.0; self.families.len()],
        }
    }

    /// Writes those of `weights` that are parameters.
    pub fn set_weights(&self, weights: &[f64], p: &mut [f64]) {
        if self.combining == Combining::Mixture {
            p[self.first_weight()..].iter_mut().zip(weights).for_each(|(slot, weight)| *slot = *weight);
        }
    }

    /// The upper end of the support, given those of the components.
    pub fn upper_end(&self, ends: impl Iterator<Item = f64>) -> f64 {
        match self.combining {
            Combining::Mixture => ends.fold(f64::NEG_INFINITY, f64::max),
            Combining::Least | Combining::Causes => ends.fold(f64::INFINITY, f64::min),
        }
    }
}
