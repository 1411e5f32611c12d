//! Fitting many random samples, for the bootstrap and for simulation studies.
//!
//! A [`Source`] makes samples, and [`run`] analyses one for each replicate. A replicate's random
//! stream depends on the seed and on its own number alone, so the results are the same however the
//! replicates are shared among threads, batches and machines. Only one sample per thread is alive
//! at any time.

mod limits;
mod scheme;
mod source;
mod stream;
#[cfg(test)]
mod tests;

pub use scheme::Scheme;
pub use source::{Parametric, PoissonDeaths, Resampling, Source, Weighted};
pub use stream::Stream;

use crate::data::Cases;
use crate::runtime::Runtime;
use crate::{Error, Result};
use rand::SeedableRng;
use std::ops::Range;

/// What a replicate gave, or why it failed.
pub type Outcome<T> = std::result::Result<T, String>;

/// Applies `analyse` to the sample of each replicate in `numbers`. A replicate that cannot be drawn or
/// analysed has the reason in its place; only an interrupt fails them all.
pub fn run<T: Send>(
    source: &dyn Source,
    seed: u64,
    numbers: Range<u32>,
    runtime: &Runtime,
    analyse: impl Fn(Cases, &Runtime) -> Result<T> + Sync,
) -> Result<Vec<Outcome<T>>> {
    let inner = if numbers.len() > 1 { runtime.serial() } else { runtime.clone() };
    runtime.map(numbers, |number| {
        // The seed is expanded by SplitMix64, which gives unrelated states for neighbouring seeds.
        let mut stream = Stream::seed_from_u64(seed.wrapping_add(number.into()));
        match source.draw(&mut stream, &inner).and_then(|cases| analyse(cases, &inner)) {
            Ok(value) => Ok(Ok(value)),
            Err(Error::Invalid(reason)) => Ok(Err(reason)),
            Err(stop) => Err(stop),
        }
    })
}
