//! Getting particles to a posterior: from its prior, and from its modes.

use super::density::Posterior;
use super::prior_draws::PriorDraws;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::sampler::{fitted_mixture, Mixture, Population};
use crate::{Error, Result};

/// A regression with more rows than this is not explored from its prior if it has one mode and is nearly
/// normal. So much data leave no mass where the fit's own search found no optimum.
const EXPLORED_ROWS: usize = 1000;
/// The share of the particles that start from the modes, beside those from what exploring has found.
const MODES_SHARE: f64 = 0.25;

/// Why no particle may have any density.
pub(super) fn impossible() -> Error {
    Error::invalid("`prior` gives no chance to any parameters under which the data are possible.")
}

/// Particles that are tempered from the prior to `posterior`, unless it is 0 at all of them. A regression's
/// coefficients start near its `modes`, since the stages that they would need grow with their number.
pub(super) fn explored<'a>(
    posterior: &'a Posterior,
    modes: &'a Mixture,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<Option<Population<'a>>> {
    let near = Some(modes).filter(|modes| !modes.components().is_empty() && !posterior.model.is_plain());
    let draws = PriorDraws::new(*posterior, posterior.particles(), near, stream, runtime)?.parameters;
    let points: Vec<Vec<f64>> = draws.iter().map(|p| posterior.prior.point_of(p)).collect();
    let points: Vec<&[f64]> =
        points.iter().filter(|point| point.iter().all(|x| x.is_finite())).map(Vec::as_slice).collect();
    let Some(origin) = fitted_mixture(&points, 1.0) else { return Ok(None) };
    Population::drawn(posterior, origin, modes, posterior.particles(), stream, runtime)?
        .tempered(stream, runtime)
}

/// Particles at `posterior`, whose data have this many `rows`. They come from its `modes` and from exploring
/// `rough`, which has a stand-in for a large sample. Either may miss what the other has, and their weights
/// settle each one's share.
pub(super) fn particles_at<'a>(
    [posterior, rough]: [&'a Posterior; 2],
    rows: usize,
    modes: &'a Mixture,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<Population<'a>> {
    let drawn = |origin: Mixture, stream: &mut Stream| {
        Population::drawn(posterior, origin, modes, posterior.particles(), stream, runtime)
    };
    let is_large = rows > EXPLORED_ROWS && !posterior.model.is_plain() && modes.components().len() == 1;
    let from_mode = is_large.then(|| drawn(modes.nearly_normal(), stream)).transpose()?;
    let population = match from_mode.filter(Population::is_near_target) {
        Some(population) => population,
        None => {
            let found = explored(rough, modes, stream, runtime)?
                .map_or_else(Mixture::default, Population::into_proposal);
            let origin = found.joined(modes, MODES_SHARE);
            if origin.components().is_empty() {
                return Err(impossible());
            }
            drawn(origin, stream)?
        }
    };
    population.tempered(stream, runtime)?.ok_or_else(impossible)
}
