//! Intervals for many functions of the parameters at once.
//!
//! The region of parameters that are good enough may have several arms, and a function's extreme may
//! be on any. A few functions search them all. The others start from the best point found so far.

use super::path::{Functional, Held, Penalised};
use super::point::{Departure, Profiler};
use super::trace::{End, LastPoint, Tracer};
use crate::optimise::tuning::FULLY_SEARCHED_PREDICTIONS;
use crate::Result;

/// The lower and upper end for each of `functionals`, which should be in order along their curve. `others`
/// are other optima that are good enough to be inside an interval.
pub fn band(profiler: &Profiler, functionals: &[impl Functional], others: &[Vec<f64>]) -> Result<Vec<End>> {
    // The parameters' own profiles lead into the arms.
    let corners = profiler.each_side(&profiler.task.space.free(), |profiler, &position, side| {
        Tracer { profiler, path: &Held::new(profiler, position), side }.end(others, false)
    })?;
    let mut seeds = others.to_vec();
    seeds.extend(sound_points(&corners));

    let (count, searched) = (functionals.len(), functionals.len().min(FULLY_SEARCHED_PREDICTIONS));
    let chosen: Vec<usize> = (0..searched).map(|i| i * (count - 1) / (searched - 1).max(1)).collect();
    let found = profiler.each_side(&chosen, |profiler, &i, side| {
        Tracer { profiler, path: &Penalised::new(profiler, &functionals[i]), side }.end(&seeds, false)
    })?;
    seeds.extend(sound_points(&found));
    seeds.push(profiler.estimate.to_vec());

    profiler.each_side(&(0..count).collect::<Vec<_>>(), |profiler, &i, side| {
        let path = Penalised::new(profiler, &functionals[i]);
        let tracer = Tracer { profiler, path: &path, side };
        let seed = tracer.furthest_first(&seeds)[0];
        let own = chosen.iter().position(|&known| known == i).map(|rank| &found[2 * rank + side]);
        let is_final =
            |end: &&LastPoint| end.open || end.departure > Departure::None || end.point.parameters == seed;
        Ok(own.filter(is_final).map_or_else(|| tracer.end_from(seed), |end| Ok(end.clone()))?.into())
    })
}

/// The parameters at those ends that no singularity or better point led to.
fn sound_points(ends: &[LastPoint]) -> impl Iterator<Item = Vec<f64>> + '_ {
    ends.iter().filter(|end| end.departure == Departure::None).map(|end| end.point.parameters.clone())
}
