//! Draws from the prior. They start the sampler, show whether components can be told apart, and give the mass
//! that the prior keeps where its parameters go together.

use super::density::Posterior;
use crate::model::Target;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::sampler::{Evidence, Mixture};
use crate::{Error, Result};
use std::collections::BTreeSet;

/// Draws are given up after this many tries for each that is wanted. The weights of seven components are on
/// their simplex once in 720.
const MOST_TRIES: usize = 1000;
/// A prior treats components alike if relabelling changes its log density by less than this, at this many
/// draws.
const SYMMETRY_TOLERANCE: f64 = 1e-6;
const SYMMETRY_DRAWS: usize = 100;

/// Draws from the prior's terms, with no beliefs.
pub(super) struct PriorDraws {
    /// All the model's parameters, for each.
    pub parameters: Vec<Vec<f64>>,
    /// The mass that those terms give to the parameters that the posterior may take.
    pub mass: Evidence,
}

/// Where each of the free parameters of `ordered` stood in `p`. It is the same for draws with one labelling.
fn labelling(posterior: Posterior, p: &[f64], ordered: &[f64]) -> Vec<Option<usize>> {
    posterior.prior.positions().map(|i| p.iter().position(|&x| x == ordered[i])).collect()
}

impl PriorDraws {
    /// `count` of them. Coefficients are drawn from any `modes` instead.
    pub fn new(
        posterior: Posterior,
        count: usize,
        modes: Option<&Mixture>,
        stream: &mut Stream,
        runtime: &Runtime,
    ) -> Result<Self> {
        let (prior, size) = (posterior.prior, posterior.model.family_size());
        let (mut parameters, mut labellings, mut tries) = (Vec::new(), BTreeSet::new(), 0);
        while parameters.len() < count && tries < MOST_TRIES * count {
            runtime.check()?;
            tries += 1;
            let near_mode = modes.map(|modes| prior.locate(&modes.draw(stream)).parameters);
            let mut p = prior.draw(|i| near_mode.as_ref().filter(|_| i >= size).map(|p| p[i]), stream);
            if posterior.excludes(&p) {
                continue;
            }
            if posterior.is_ordered && prior.log_density(&p).is_finite() {
                let ordered = posterior.ordered(&p);
                labellings.insert(labelling(posterior, &p, &ordered));
                p = ordered;
            }
            parameters.push(p);
        }
        if parameters.is_empty() {
            return Err(Error::invalid(
                "`prior` gives no chance to values of the parameters that go together.",
            ));
        }
        // The labellings that the prior gives all have the same mass, and the posterior keeps to one.
        let (kept, labellings) = (parameters.len() as f64, labellings.len().max(1) as f64);
        let share = kept / tries as f64;
        let mass = Evidence { log: (share / labellings).ln(), error: ((1.0 - share) / kept).sqrt() };
        Ok(Self { parameters, mass })
    }
}

/// Whether the prior gives like components in other orders than that of their medians, and treats each order
/// alike. The likelihood does too, unless a component has covariates of its own.
pub(super) fn is_symmetric(posterior: Posterior, stream: &mut Stream, runtime: &Runtime) -> Result<bool> {
    let Posterior { model, prior, .. } = posterior;
    let has_own_covariates = model.predictors().iter().any(|predictor| predictor.target != Target::Effect);
    if model.family().components().is_none() || has_own_covariates {
        return Ok(false);
    }
    let draws = PriorDraws::new(posterior, SYMMETRY_DRAWS, None, stream, runtime)?.parameters;
    let usable = draws.iter().filter(|p| prior.log_density(p).is_finite());
    let unordered: Vec<_> =
        usable.map(|p| (p, posterior.ordered(p))).filter(|(p, ordered)| *p != ordered).collect();
    let is_alike = |(p, ordered): &(&Vec<f64>, Vec<f64>)| {
        let keeps_held = (0..p.len()).all(|i| ordered[i] == p[i] || prior.is_free(i));
        let [before, after] = [p, ordered].map(|p| prior.log_density(p));
        keeps_held && (before - after).abs() < SYMMETRY_TOLERANCE * (1.0 + before.abs())
    };
    Ok(!unordered.is_empty() && unordered.iter().all(is_alike))
}
