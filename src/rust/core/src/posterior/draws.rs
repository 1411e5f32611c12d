//! From a model, its cases and its priors to draws.

use super::defaults::Defaults;
use super::density::{labellings, Beliefs, Posterior};
use super::modes::modes;
use super::prior::{Constraints, Prior, Stated};
use super::scale::DataScale;
use crate::data::{Cases, Sample};
use crate::fit::{likelihood_of, Regression};
use crate::model::{Model, Row, Target};
use crate::optimise::tuning::{SEARCH_POINTS, UNCOMPRESSED_ROWS};
use crate::optimise::Objective;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::sampler::{
    fitted_mixture, run_chains, Chains, Convergence, Evidence, Mixture, Population, CHAINS,
};
use crate::{Error, Result};

/// The draws from the prior that are kept, to show it beside the posterior.
const PRIOR_DRAWS: usize = 2000;
/// Draws from the prior are given up after this many tries for each that is wanted. The weights of seven
/// components are on their simplex once in 720.
const MOST_TRIES: usize = 1000;
/// A prior treats components alike if relabelling changes its log density by less than this, at this many draws.
const SYMMETRY_TOLERANCE: f64 = 1e-6;
const SYMMETRY_DRAWS: usize = 100;
/// A regression with more rows than this is not explored from its prior if it has one mode and is nearly normal.
/// So much data leave no mass where the fit's own search found no optimum.
const EXPLORED_ROWS: usize = 1000;
/// The share of the particles that start from the modes, beside those from what exploring has found.
const MODES_SHARE: f64 = 0.25;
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
    /// All the model's parameters, for each draw. The draws of [`CHAINS`] chains come one chain after another.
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
    /// Whether the components were kept in their order; and if not, the share of the draws that are out of it.
    pub is_ordered: bool,
    /// That share.
    pub unordered_share: f64,
    /// Draws from the prior.
    pub prior: Vec<Vec<f64>>,
    /// The two ends of each prior's central 95%, where the parameters before it are at their medians.
    pub prior_ends: [Vec<f64>; 2],
}

/// `count` draws from the prior's terms that are distributions, and the log of the chance of that. Coefficients
/// are drawn from any `modes` instead.
fn prior_draws(
    posterior: Posterior,
    count: usize,
    modes: Option<&Mixture>,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<(Vec<Vec<f64>>, Evidence)> {
    let (prior, size, mut draws, mut tries) = (posterior.prior, posterior.model.family_size(), Vec::new(), 0);
    while draws.len() < count && tries < MOST_TRIES * count {
        runtime.check()?;
        tries += 1;
        let near_mode = modes.map(|modes| prior.locate(&modes.draw(stream)).parameters);
        let p = prior.draw(|i| near_mode.as_ref().filter(|_| i >= size).map(|p| p[i]), stream);
        if !posterior.excludes(&p) {
            draws.push(if posterior.is_ordered { posterior.ordered(&p) } else { p });
        }
    }
    let share = draws.len() as f64 / tries as f64;
    let chance = Evidence { log: share.ln(), error: ((1.0 - share) / draws.len() as f64).sqrt() };
    Ok((draws, chance))
}

/// Whether the posterior is the same under every labelling of the family's components.
fn is_symmetric(posterior: Posterior, stream: &mut Stream, runtime: &Runtime) -> Result<bool> {
    let Posterior { model, prior, .. } = posterior;
    if labellings(model.family()) == 1.0
        || model.predictors().iter().any(|predictor| predictor.target != Target::Effect)
    {
        return Ok(false);
    }
    let is_alike = |p: &Vec<f64>| {
        let ordered = posterior.ordered(p);
        let keeps_held = (0..p.len()).all(|i| ordered[i] == p[i] || prior.positions().any(|free| free == i));
        let logs = [p, &ordered].map(|p| prior.log_density(p));
        !logs[0].is_finite()
            || (keeps_held && (logs[0] - logs[1]).abs() < SYMMETRY_TOLERANCE * (1.0 + logs[0].abs()))
    };
    Ok(prior_draws(posterior, SYMMETRY_DRAWS, None, stream, runtime)?.0.iter().all(is_alike))
}

/// Particles that are tempered from the prior to `posterior`. A regression's coefficients start near its `modes`,
/// since the stages that they would need grow with their number, and they have no modes of their own.
fn explored<'a>(
    posterior: &'a Posterior,
    modes: &'a Mixture,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<Population<'a>> {
    let (prior, has_modes) = (posterior.prior, !modes.components().is_empty());
    let near = Some(modes).filter(|_| has_modes && !posterior.model.is_plain());
    let draws = prior_draws(*posterior, posterior.particles(), near, stream, runtime)?.0;
    let points: Vec<Vec<f64>> = draws.iter().map(|p| prior.point_of(p)).collect();
    let points: Vec<&[f64]> =
        points.iter().filter(|point| point.iter().all(|x| x.is_finite())).map(Vec::as_slice).collect();
    let origin = fitted_mixture(&points, 1.0).ok_or_else(|| Error::invalid(NO_SUPPORT))?;
    let mut population = Population::drawn(posterior, origin, modes, posterior.particles(), stream, runtime)?;
    population.temper(stream, runtime)?;
    Ok(population)
}

const NO_SUPPORT: &str = "`prior` gives no chance to any parameters under which the data are possible.";

/// Particles at `posterior`. They come from its `modes` and from what exploring `rough`, which has a stand-in
/// for a large sample, has found. Either may miss what the other has, and their weights settle each one's share.
fn tempered<'a>(
    [posterior, rough]: [&'a Posterior; 2],
    rows: usize,
    modes: &'a Mixture,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<Population<'a>> {
    let is_large = rows > EXPLORED_ROWS && !posterior.model.is_plain() && modes.components().len() == 1;
    let from_mode = is_large
        .then(|| {
            Population::drawn(posterior, modes.nearly_normal(), modes, posterior.particles(), stream, runtime)
        })
        .transpose()?;
    let mut population = match from_mode.filter(Population::is_near_target) {
        Some(population) => population,
        None => {
            let origin = match explored(rough, modes, stream, runtime) {
                Ok(explored) => explored.into_proposal().joined(modes, MODES_SHARE),
                Err(Error::Invalid(_)) if !modes.components().is_empty() => modes.clone(),
                Err(Error::Invalid(_)) => return Err(Error::invalid(NO_SUPPORT)),
                Err(stop) => return Err(stop),
            };
            Population::drawn(posterior, origin, modes, posterior.particles(), stream, runtime)?
        }
    };
    population.temper(stream, runtime).map_err(|error| {
        if error == Error::Interrupted {
            error
        } else {
            Error::invalid(NO_SUPPORT)
        }
    })?;
    Ok(population)
}

/// Draws from the prior with its beliefs, and the integral of the density that `posterior` has for it.
fn sampled_prior(
    posterior: Posterior,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<(Vec<Vec<f64>>, Evidence)> {
    if posterior.beliefs.is_none() {
        let (draws, mut mass) = prior_draws(posterior, PRIOR_DRAWS, None, stream, runtime)?;
        mass.log -= if posterior.is_ordered { labellings(posterior.model.family()).ln() } else { 0.0 };
        return Ok((draws, mass));
    }
    let (unseen, no_modes) = (Posterior { likelihood: None, ..posterior }, Mixture::default());
    let chains = run_chains(explored(&unseen, &no_modes, stream, runtime)?, PRIOR_DRAWS, stream, runtime)?;
    let points = chains.points.chunks(posterior.prior.dimension());
    Ok((points.map(|point| posterior.prior.locate(point).parameters).collect(), chains.evidence))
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
        prior: (Vec<Vec<f64>>, Evidence),
        runtime: &Runtime,
    ) -> Result<Self> {
        let locate = |point: &[f64]| runtime.check().map(|()| posterior.prior.locate(point));
        let located =
            chains.points.chunks(posterior.prior.dimension()).map(locate).collect::<Result<Vec<_>>>()?;
        let mut free: Vec<Option<usize>> = posterior.prior.positions().map(Some).collect();
        free.sort_unstable();
        free.push(None);
        let convergence = runtime.map(free.into_iter(), |position| {
            let values = position.map(|i| located.iter().map(|draw| draw.parameters[i]).collect::<Vec<_>>());
            Ok(Convergence::of(values.as_ref().unwrap_or(&chains.logs), CHAINS))
        })?;
        // Each chain gives its share, spread evenly over its length.
        let share = count.div_ceil(CHAINS);
        let kept = || (0..count).map(|number| &located[number * (located.len() / CHAINS) / share]);
        let has_labels = !posterior.is_ordered && labellings(posterior.model.family()) > 1.0;
        let unordered = kept()
            .filter(|draw| has_labels && posterior.ordered(&draw.parameters) != draw.parameters)
            .count();
        Ok(Self {
            parameters: kept().map(|draw| draw.parameters.clone()).collect(),
            default_penalties: kept().map(|draw| draw.default_penalty).collect(),
            convergence,
            steps: chains.steps,
            correlation: chains.correlation,
            evidence: chains.evidence.over(prior.1),
            is_ordered: posterior.is_ordered,
            unordered_share: unordered as f64 / count as f64,
            prior: prior.0,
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
    let (likelihood, stand_in): (Box<dyn Objective>, _) = match model.is_plain() {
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
    let population = tempered([&posterior, &rough], rows, &modes, stream, runtime)?;
    let chains = run_chains(population, request.draws, stream, runtime)?;
    Draws::new(posterior, chains, request.draws, sampled_prior(posterior, stream, runtime)?, runtime)
}
