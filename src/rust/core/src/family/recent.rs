//! Families that were made at run time, kept with their compiled programs for calls that ask for them again.

use super::baseline::{Spline, SplineScale};
use super::tree::Family;
use crate::Result;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

/// How many of each kind are kept.
const KEPT: usize = 32;

/// The latest families of one kind, each beside what defines it.
pub(super) struct Recent<K>(Mutex<VecDeque<(K, Family)>>);

impl<K> Recent<K> {
    pub const fn new() -> Self {
        Self(Mutex::new(VecDeque::new()))
    }

    /// The family whose definition `is_wanted`, or else the one that `make` gives with its definition.
    pub fn get(&self, is_wanted: impl Fn(&K) -> bool, make: impl FnOnce() -> (K, Family)) -> Family {
        let mut recent = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, family)) = recent.iter().find(|known| is_wanted(&known.0)) {
            return family.clone();
        }
        let (definition, family) = make();
        // A family of R functions must not outlive the call that made it.
        if family.is_thread_safe() {
            recent.push_front((definition, family.clone()));
            recent.truncate(KEPT);
        }
        family
    }
}

impl Family {
    /// The Royston-Parmar spline with the logs of these knots, the two boundary knots among them.
    pub fn spline(knots: &[f64], scale: SplineScale) -> Result<Self> {
        static RECENT: Recent<(Vec<f64>, SplineScale)> = Recent::new();
        let spline = Spline::new(knots, scale)?;
        Ok(RECENT.get(
            |known| known.0 == knots && known.1 == scale,
            || ((knots.to_vec(), scale), Self::from_baseline(Arc::new(spline))),
        ))
    }
}
