//! Fitting many random samples, for the bootstrap and for simulation studies.
//!
//! A [`Source`] makes samples, and [`run`] analyses one for each replicate. A replicate's random
//! stream depends on the seed and on its own number alone, so the results are the same however the
//! replicates are shared among threads, batches and machines. Only one sample per thread is alive
//! at any time.

mod causes;
mod independent;
mod limits;
mod progressive;
mod scheme;
mod source;
mod stream;
#[cfg(test)]
mod tests;
mod truth;
mod units;
mod withdrawn;

pub use independent::Independent;
pub use progressive::Progressive;
pub use scheme::Scheme;
pub use source::{Draw, PoissonDeaths, Resampling, Source};
pub use stream::Stream;
pub use units::WholeUnits;
pub use withdrawn::Withdrawn;

use crate::data::Cases;
use crate::family::Effect;
use crate::model::Model;
use crate::runtime::Runtime;
use crate::{Error, Result};
use causes::WithCauses;
use source::Weighted;
use std::ops::Range;

/// What a replicate gave, or why it failed.
pub type Outcome<T> = std::result::Result<T, String>;

/// What the weights of cases are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    /// A row is so many independent cases.
    Counts,
    /// A row is one sampled case that stands for so many.
    Sampling,
}

/// The source of samples from `model` at `p` that are observed as `cases` were: with their test's plan, or
/// their censoring and truncation, or their exposures. [`Draw::model`] gives the model of each sample.
pub fn parametric<'a>(
    model: &Model,
    p: &[f64],
    mut cases: Cases<'a>,
    weights: Weights,
) -> Result<Box<dyn Source + 'a>> {
    if cases.background.is_some() {
        return Err(Error::invalid("a model with a background hazard has no samples to draw"));
    }
    if cases.cause.is_some() {
        let masked = WithCauses::masked_share(&cases);
        let times = parametric(model, p, Cases { cause: None, ..cases }, weights)?;
        return Ok(Box::new(WithCauses::new(times, model, p, masked)?));
    }
    if cases.exposure.is_some() {
        return Ok(Box::new(PoissonDeaths::new(model, p, cases)?));
    }
    if cases.removed.is_some() {
        return Ok(Box::new(Progressive::of(model, p, &cases)?));
    }
    if WholeUnits::suits(&cases) && weights == Weights::Counts {
        return Ok(Box::new(WholeUnits::new(model, p, &cases)?));
    }
    if cases.group.is_some() || (model.effect() == Some(Effect::Exposure) && cases.has_stretches()) {
        return Err(Error::invalid(
            "units with sampling weights can be resampled, but not drawn from the model",
        ));
    }
    let sampling_weights = cases.weights.take_if(|_| weights == Weights::Sampling);
    let source = Independent::new(model, p, Scheme::of(&cases, model.family().support()))?;
    Ok(match sampling_weights {
        Some(weights) => Box::new(Weighted { source, weights: weights.into_owned() }),
        None => Box::new(source),
    })
}

/// The random numbers of the replicate with this number.
pub fn stream_of(seed: u64, number: u32) -> Stream {
    // The seed is expanded by SplitMix64, which gives unrelated states for neighbouring seeds.
    Stream::new(seed.wrapping_add(number.into()))
}

/// Applies `analyse` to the sample of each replicate in `numbers`, and to the rest of its stream. A replicate
/// that cannot be drawn or analysed has the reason in its place; only an interrupt fails them all.
pub fn run<T: Send>(
    source: &dyn Source,
    seed: u64,
    numbers: Range<u32>,
    runtime: &Runtime,
    analyse: impl Fn(Draw, &mut Stream, &Runtime) -> Result<T> + Sync,
) -> Result<Vec<Outcome<T>>> {
    run_streams(source, numbers, |number| stream_of(seed, number), runtime, analyse)
}

/// The same for `count` replicates that are spread evenly over the possible samples, and are always the same.
/// `count` should be a power of 2.
pub fn run_evenly<T: Send>(
    source: &dyn Source,
    count: u32,
    runtime: &Runtime,
    analyse: impl Fn(Draw, &Runtime) -> Result<T> + Sync,
) -> Result<Vec<Outcome<T>>> {
    run_streams(source, 0..count, Stream::of_lattice, runtime, |draw, _, runtime| analyse(draw, runtime))
}

fn run_streams<T: Send>(
    source: &dyn Source,
    numbers: Range<u32>,
    stream: impl Fn(u32) -> Stream + Sync,
    runtime: &Runtime,
    analyse: impl Fn(Draw, &mut Stream, &Runtime) -> Result<T> + Sync,
) -> Result<Vec<Outcome<T>>> {
    let inner = if numbers.len() > 1 { runtime.serial() } else { runtime.clone() };
    runtime.map(numbers, |number| {
        let stream = &mut stream(number);
        match source.draw(stream, &inner).and_then(|draw| analyse(draw, stream, &inner)) {
            Ok(value) => Ok(Ok(value)),
            Err(Error::Invalid(reason)) => Ok(Err(reason)),
            Err(stop) => Err(stop),
        }
    })
}
