//! From a model, its cases and its priors to draws.

use super::defaults::Defaults;
use super::density::{Beliefs, Posterior};
use super::modes::modes;
use super::particles::{explored, impossible, particles_at};
use super::prior::{Constraints, Prior, Stated};
use super::prior_draws::{is_symmetric, PriorDraws};
use super::scale::DataScale;
use crate::data::{Cases, Sample};
use crate::fit::{likelihood_of, Regression};
use crate::model::{Model, Row};
use crate::optimise::tuning::{SEARCH_POINTS, UNCOMPRESSED_ROWS};
use crate::optimise::Objective;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::sampler::{run_chains, Chains, Convergence, Evidence, Mixture, CHAINS};
use crate::{Error, Result};

/// The draws from the prior that are kept, to show it beside the posterior.
const PRIOR_DRAWS: usize = 2000;
/// The levels of the quantiles that describe each prior.
const DESCRIBED_LEVELS: [f64; 2] = [0.025, 0.975];

/// All that defines a posterior but the model and its cases.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// What the fit allows each parameter.
    pub constraints: Constraints<'a>,
    /// The user's prior for each, if there is one.
    pub stated: &'a [Option<Stated>],
    /// Any beliefs about predictions.
    pub beliefs: Option<Beliefs<'a>>,
    /// The fit's estimate, if it is an optimum.
    pub estimate: Option<&'a [f64]>,
    /// Parameters near which there may be modes. None is needed.
    pub starts: &'a [Vec<f64>],
    /// The number of draws.
    pub draws: usize,
}

/// Draws from a posterior, and what is known of them.
pub struct Draws {
    /// All the model's parameters, for each draw. The draws of [`CHAINS`] chains come one chain after
    /// another.
    pub parameters: Vec<Vec<f64>>,
    /// For each, half the sum of the squared standard scores of the parameters that have default priors.
    pub default_penalties: Vec<f64>,
    /// That of each free parameter, in their order, and last of the log density. It is of all that the chains
    /// drew, which may be more than is kept.
    pub convergence: Vec<Convergence>,
    /// As in [`Chains`].
    pub steps: usize,
    /// As in [`Chains`].
    pub correlation: f64,
    /// The marginal likelihood.
    pub evidence: Evidence,
    /// Whether the components were kept in their order.
    pub is_ordered: bool,
    /// The share of the draws that are out of that order.
    pub unordered_share: f64,
    /// Draws from the prior.
    pub prior: Vec<Vec<f64>>,
    /// The two ends of each prior's central 95%, where the parameters before it are at their medians.
    pub prior_ends: [Vec<f64>; 2],
}

/// Draws from the prior with any beliefs, and its mass.
fn sampled_prior(posterior: Posterior, stream: &mut Stream, runtime: &Runtime) -> Result<PriorDraws> {
    if posterior.beliefs.is_none() {
        return PriorDraws::new(posterior, PRIOR_DRAWS, None, stream, runtime);
    }
    let (unseen, no_modes) = (Posterior { likelihood: None, ..posterior }, Mixture::default());
    let population = explored(&unseen, &no_modes, stream, runtime)?.ok_or_else(impossible)?;
    let chains = run_chains(population, PRIOR_DRAWS, stream, runtime)?;
    let points = chains.points.chunks(posterior.prior.dimension());
    let parameters = points.map(|point| posterior.prior.locate(point).parameters).collect();
    Ok(PriorDraws { parameters, mass: chains.evidence })
}

/// The starts of a request, their mirror images, and the middle of the prior, where a prior that the data
/// contradict can have a mode of its own.
fn starts_for(posterior: Posterior, given: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let images = posterior
        .model
        .family()
        .symmetry()
        .into_iter()
        .flat_map(|symmetry| given.iter().map(move |p| symmetry.image(p)));
    given.iter().cloned().chain(images).chain([posterior.prior.quantiles(0.5)]).collect()
}

impl Draws {
    fn new(
        posterior: Posterior,
        chains: Chains,
        count: usize,
        prior: PriorDraws,
        runtime: &Runtime,
    ) -> Result<Self> {
        // Each chain gives its share, spread evenly over its length.
        let (size, share) = (posterior.prior.dimension(), count.div_ceil(CHAINS));
        let len = chains.points.len() / size / CHAINS;
        let locate = |number: usize| {
            runtime
                .check()
                .map(|()| posterior.prior.locate(&chains.points[number * len / share * size..][..size]))
        };
        let kept = (0..count).map(locate).collect::<Result<Vec<_>>>()?;
        let has_labels = !posterior.is_ordered && posterior.model.family().components().is_some();
        let unordered = kept
            .iter()
            .filter(|draw| has_labels && posterior.ordered(&draw.parameters) != draw.parameters)
            .count();
        Ok(Self {
            default_penalties: kept.iter().map(|draw| draw.default_penalty).collect(),
            parameters: kept.into_iter().map(|draw| draw.parameters).collect(),
            convergence: chains.convergence,
            steps: chains.steps,
            correlation: chains.correlation,
            evidence: chains.evidence.over(prior.mass),
            is_ordered: posterior.is_ordered,
            unordered_share: unordered as f64 / count as f64,
            prior: prior.parameters,
            prior_ends: DESCRIBED_LEVELS.map(|level| posterior.prior.quantiles(level)),
        })
    }
}

/// Draws from the posterior of `model`, which has a row for each of `cases` or no covariates.
pub fn draw_posterior(
    model: &Model,
    cases: Cases,
    request: Request,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<Draws> {
    let (family, rows) = (model.family(), cases.rows());
    let sample = Sample::new(&cases, family.support(), runtime)?;
    let smaller =
        (sample.rows() > UNCOMPRESSED_ROWS).then(|| sample.compressed(SEARCH_POINTS)).transpose()?;
    let scale = DataScale::new(&cases, smaller.as_ref().unwrap_or(&sample), family.support());
    let defaults = Defaults::new(model, scale, request.constraints.fixed, request.estimate);
    let (prior, mean_row) =
        (&Prior::new(model, defaults, request.stated, request.constraints)?, &Row::mean(model));
    if prior.dimension() == 0 || request.draws == 0 {
        return Err(Error::invalid("A posterior needs a parameter that is not held, and one draw or more."));
    }
    let (likelihood, stand_in): (Box<dyn Objective>, _) = match model.fits_sample(&cases) {
        true => (
            Box::new(likelihood_of(family, &sample)),
            smaller.as_ref().map(|sample| likelihood_of(family, sample)),
        ),
        false => (Box::new(Regression::new(model.borrowed(), cases, runtime)?), None),
    };
    let (beliefs, likelihood) = (request.beliefs, Some(likelihood.as_ref()));
    let mut posterior = Posterior { model, mean_row, prior, beliefs, likelihood, is_ordered: false };
    posterior.is_ordered = is_symmetric(posterior, stream, runtime)?;
    let rough = Posterior {
        likelihood: stand_in.as_ref().map(|rough| rough as &dyn Objective).or(likelihood),
        ..posterior
    };

    let modes = modes(rough, &starts_for(posterior, request.starts), sample.total(), runtime)?;
    let population = particles_at([&posterior, &rough], rows, &modes, stream, runtime)?;
    let chains = run_chains(population, request.draws, stream, runtime)?;
    Draws::new(posterior, chains, request.draws, sampled_prior(posterior, stream, runtime)?, runtime)
}
