//! Intervals for many functions of the parameters at once.
//!
//! The region of parameters that are good enough may have several arms, and a function's extreme may
//! be on any. A few functions search them all. The others start from the best point found so far.

use super::path::{Functional, Held, Penalised};
use super::point::{Departure, Profiler};
use super::trace::{End, LastPoint, Tracer};
use crate::optimise::tuning::FULLY_SEARCHED_PREDICTIONS;
use crate::Result;
use std::ops::Range;

/// The share of the way back to the estimate that takes a seed off the contour.
const SEED_RETREAT: f64 = 0.01;

/// The lower and upper end for each of `functionals`, which should be in order along their curve. `others`
/// are other optima that are good enough to be inside an interval. `runs` divide the functionals into
/// stretches of close neighbours, along which each end leads to the next. Each end has its own of `cutoffs`,
/// and the profiler's should be the greatest.
pub fn band(
    profiler: &Profiler,
    functionals: &[impl Functional],
    runs: &[Range<usize>],
    others: &[Vec<f64>],
    cutoffs: &[[f64; 2]],
) -> Result<Vec<End>> {
    // The parameters' own profiles lead into the arms.
    let corners = profiler.each_side(&profiler.task.space.free(), |profiler, &position, side| {
        Tracer { profiler, path: &Held::new(profiler, position), side }.end(others, false)
    })?;
    let mut seeds = others.to_vec();
    seeds.extend(sound_points(&corners));

    let (count, searched) = (functionals.len(), functionals.len().min(FULLY_SEARCHED_PREDICTIONS));
    let chosen: Vec<usize> = (0..searched).map(|i| i * (count - 1) / (searched - 1).max(1)).collect();
    let found = profiler.each_side(&chosen, |profiler, &i, side| {
        let profiler = &Profiler { cutoff: cutoffs[i][side], ..*profiler };
        Tracer { profiler, path: &Penalised::new(profiler, &functionals[i]), side }.end(&seeds, false)
    })?;
    seeds.extend(sound_points(&found));
    seeds.push(profiler.estimate.to_vec());

    let by_run = profiler.each_side(runs, |profiler, run, side| {
        let furthest = |i: usize, seeds: &[Vec<f64>]| {
            Tracer { profiler, path: &Penalised::new(profiler, &functionals[i]), side }.furthest_first(seeds)
                [0]
            .to_vec()
        };
        // Where the extreme passes to another arm within a run, one of these is on that arm.
        let mut leads = vec![furthest(run.start, &seeds)];
        leads.extend((run.len() > 1).then(|| furthest(run.end - 1, &seeds)));
        let mut ends: Vec<LastPoint> = Vec::new();
        for i in run.clone() {
            let profiler = &Profiler { cutoff: cutoffs[i][side], ..*profiler };
            let tracer = Tracer { profiler, path: &Penalised::new(profiler, &functionals[i]), side };
            let candidates: Vec<Vec<f64>> = ends
                .last()
                .map(|end| end.point.parameters.clone())
                .into_iter()
                .chain(leads.clone())
                .collect();
            let seed = furthest(i, &candidates);
            let searched = chosen.iter().position(|&known| known == i).map(|rank| &found[2 * rank + side]);
            let is_final = |end: &&LastPoint| {
                end.open || end.departure > Departure::None || end.point.parameters == seed
            };
            let beside = ends.last().filter(|end| end.point.parameters == seed);
            ends.push(match (searched.filter(is_final), beside) {
                (Some(end), _) => end.clone(),
                (None, Some(beside)) => tracer.end_beside(beside)?,
                (None, None) => tracer.end_from(&seed)?,
            });
        }
        Ok(ends)
    })?;
    let by_turns = |sides: &[Vec<LastPoint>]| {
        sides[0]
            .iter()
            .zip(&sides[1])
            .flat_map(|(lower, upper)| [lower.clone().into(), upper.clone().into()])
            .collect::<Vec<End>>()
    };
    Ok(by_run.chunks(2).flat_map(by_turns).collect())
}

/// One end for a functional by itself, in the basin of the estimate or of one of `seeds`.
pub fn extreme(
    profiler: &Profiler,
    functional: &impl Functional,
    seeds: &[Vec<f64>],
    side: usize,
) -> Result<End> {
    Ok(Tracer { profiler, path: &Penalised::new(profiler, functional), side }.end(seeds, false)?.into())
}

/// One end for a functional that is not finite at the estimate, followed from `seed`, where it is. The seed
/// is inside the interval or at its end.
pub fn extreme_from(
    profiler: &Profiler,
    functional: &impl Functional,
    seed: &[f64],
    side: usize,
) -> Result<End> {
    // A bracket needs a point that is strictly inside.
    let inner = profiler.task.space.extrapolated(profiler.estimate, seed, -SEED_RETREAT);
    let start = if functional.jet(&inner).value.is_finite() { &inner } else { seed };
    extreme(&Profiler { estimate: start, ..*profiler }, functional, &[seed.to_vec()], side)
}

/// The parameters at those ends that no singularity or better point led to.
fn sound_points(ends: &[LastPoint]) -> impl Iterator<Item = Vec<f64>> + '_ {
    ends.iter().filter(|end| end.departure == Departure::None).map(|end| end.point.parameters.clone())
}
