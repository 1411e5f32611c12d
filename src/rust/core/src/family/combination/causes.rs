//! Families whose components are known causes of failure. A set of causes is a bit for each.

use super::components::{Combination, Combining};
use crate::family::compose::declare_all;
use crate::family::effect::Effect;
use crate::family::part::{PartRef, Stage};
use crate::family::tree::Family;
use crate::family::Baseline;
use std::sync::Arc;

impl Family {
    /// A generator or a transform on top would leave the causes no hazards of their own.
    fn as_causes(&self) -> Option<&Combination> {
        let is_bare = self.generators().is_empty() && self.transforms().is_empty();
        self.as_combination().filter(|combination| is_bare && combination.combining == Combining::Causes)
    }

    /// The number of its known causes, which is 0 for most families.
    pub fn causes(&self) -> usize {
        self.as_causes().map_or(0, |combination| combination.families.len())
    }

    /// The lifetime if only this set of `causes` acted. It has the same parameters, and ignores those of the
    /// others. A set with none of its causes gives them all.
    pub fn acting(&self, causes: usize) -> Self {
        let Some(combination) = self.as_causes() else { return self.clone() };
        let all = usize::MAX >> (usize::BITS as usize - combination.families.len());
        let acting = if causes & all == 0 { all } else { causes & all };
        if acting == combination.acting & all {
            return self.clone();
        }
        self.remade(("acting", acting), || Combination { acting, ..combination.clone() })
    }

    /// The set of the causes that act.
    pub fn acting_causes(&self) -> usize {
        self.as_causes().map_or(usize::MAX, |combination| combination.acting)
    }

    /// The family with one more parameter for each cause, its linear predictor; unless it has no causes.
    pub(in crate::family) fn with_effect_on_causes(&self, effect: Effect) -> Option<Self> {
        let combination = self.as_causes()?;
        Some(self.remade(("effect on causes", effect as usize), || combination.with_effect(effect)))
    }

    fn remade(&self, key: (&'static str, usize), make: impl FnOnce() -> Combination) -> Self {
        self.derived(key, |parts| {
            let combination = make();
            parts.parameters.clear();
            let slots = declare_all(&mut parts.parameters, combination.parameters());
            parts.baseline = Stage { part: PartRef::Made(Arc::new(combination)), slots };
        })
    }
}
