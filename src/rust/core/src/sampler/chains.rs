//! The draws. They come from Markov chains whose moves no longer change, so that nothing in the tuning can
//! bias them.

use super::convergence::Convergence;
use super::evidence::Evidence;
use super::moves::{Density, Moves, Tally};
use super::population::Population;
use super::tuning::{CHAINS, EFFECTIVE_SHARE, GOOD_R_HAT, LEAST_DRAWS, MOST_RUNS, MOST_STEPS, STEP_GROWTH};
use crate::error::try_with_capacity;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::Result;
use rand::{Rng, RngCore};

/// [`CHAINS`] chains of one length, one after another.
pub struct Chains {
    /// The coordinates of each draw in turn.
    pub points: Vec<f64>,
    /// That of each of the density's quantities, and last of its log.
    pub convergence: Vec<Convergence>,
    /// The steps that were taken for each draw.
    pub steps: usize,
    /// The correlation that the population kept over so many steps, when last tuned. Chains may all be in one
    /// mode and agree, but particles that cannot change their modes keep this high.
    pub correlation: f64,
    /// The density's integral.
    pub evidence: Evidence,
}

/// The draws of one chain, or of several joined.
#[derive(Default)]
struct Run {
    points: Vec<f64>,
    logs: Vec<f64>,
    /// The log of the density over the proposal's, at each draw and at some of the jumps that were tried.
    at_draws: Vec<f64>,
    at_jumps: Vec<f64>,
}

impl Run {
    /// Chains that start from particles picked at random, and keep `len` draws each, `steps` apart.
    fn new(
        population: &Population,
        len: usize,
        steps: usize,
        stream: &mut Stream,
        runtime: &Runtime,
    ) -> Result<Self> {
        let Population { density, particles, proposal, chances, .. } = population;
        let (moves, serial) =
            (Moves { density: *density, tempering: None, proposal, chances: *chances }, runtime.serial());
        let seeds: Vec<u64> = (0..CHAINS).map(|_| stream.next_u64()).collect();
        let chains = runtime.map(seeds.into_iter(), |seed| {
            let (stream, mut tally) = (&mut Stream::new(seed), Tally::default());
            let mut particle = particles[stream.gen_range(0..particles.len() as u32) as usize].clone();
            let mut spare = particle.clone();
            let mut run = Self { points: try_with_capacity(len * particle.point.len())?, ..Self::default() };
            for _ in 0..len {
                for _ in 0..steps {
                    let jump = moves.step([&mut particle, &mut spare], &mut tally, stream, &serial)?;
                    run.at_jumps.extend(jump.filter(|_| run.at_jumps.len() < 2 * len));
                }
                run.points.extend_from_slice(&particle.point);
                run.logs.push(particle.target);
                run.at_draws.push(particle.target - particle.proposal);
            }
            Ok(run)
        })?;
        let joined = |part: fn(&Self) -> &Vec<f64>| chains.iter().flat_map(part).copied().collect();
        Ok(Self {
            points: joined(|run| &run.points),
            logs: joined(|run| &run.logs),
            at_draws: joined(|run| &run.at_draws),
            at_jumps: joined(|run| &run.at_jumps),
        })
    }

    fn dimension(&self) -> usize {
        self.points.len() / self.logs.len()
    }

    /// That of each of the density's quantities, and last of its log.
    fn convergence(&self, density: &dyn Density, runtime: &Runtime) -> Result<Vec<Convergence>> {
        let at_draw = |point: &[f64]| runtime.check().map(|()| density.quantities(point));
        let quantities = self.points.chunks(self.dimension()).map(at_draw).collect::<Result<Vec<_>>>()?;
        runtime.map(0..quantities[0].len() + 1, |number| {
            let column =
                quantities.iter().zip(&self.logs).map(|(of_draw, log)| *of_draw.get(number).unwrap_or(log));
            Ok(Convergence::of(&column.collect::<Vec<_>>(), CHAINS))
        })
    }
}

/// At least `draws` draws from the density of a tempered `population`. Chains that mix less well than the
/// population promised have found a part of the density that it lacked, so the proposal is fitted to them too
/// and they are run again.
pub fn run_chains(
    mut population: Population,
    draws: usize,
    stream: &mut Stream,
    runtime: &Runtime,
) -> Result<Chains> {
    let mixing = population.tune(stream, runtime)?;
    let (len, mut steps) = (draws.max(LEAST_DRAWS).div_ceil(CHAINS), mixing.steps);
    let (mut runs, mut all_steps) = (1, steps);
    loop {
        let run = Run::new(&population, len, steps, stream, runtime)?;
        let convergence = run.convergence(population.density, runtime)?;
        let effective = convergence.iter().map(|check| check.least_size()).fold(f64::INFINITY, f64::min);
        let is_good = convergence.iter().all(|check| check.r_hat <= GOOD_R_HAT)
            && effective >= EFFECTIVE_SHARE * run.logs.len() as f64;
        if is_good || runs == MOST_RUNS || all_steps >= MOST_STEPS {
            let evidence = Evidence::bridged(&run.at_draws, effective, &run.at_jumps);
            return Ok(Chains {
                points: run.points,
                convergence,
                steps,
                correlation: mixing.correlation,
                evidence,
            });
        }
        let draws = run.points.chunks(run.dimension()).map(<[f64]>::to_vec).zip(run.logs.iter().copied());
        population.remember(draws.step_by(run.logs.len().div_ceil(2 * LEAST_DRAWS)).collect());
        steps = (STEP_GROWTH * steps as f64).ceil() as usize;
        population.refit(steps);
        (runs, all_steps) = (runs + 1, all_steps + steps);
    }
}
