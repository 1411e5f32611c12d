//! The draws. They come from Markov chains whose moves no longer change, so that nothing in the tuning can
//! bias them.

use super::convergence::Convergence;
use super::evidence::Evidence;
use super::moves::{Moves, Tally};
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
    /// The log density at each.
    pub logs: Vec<f64>,
    /// The steps that were taken for each.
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

    /// The greatest R-hat and the least effective size, among the coordinates and the log density.
    fn worst(&self, runtime: &Runtime) -> Result<[f64; 2]> {
        let size = self.dimension();
        let of_axis = |axis: usize| {
            let column: Vec<f64> = self.points.iter().skip(axis).step_by(size).copied().collect();
            Ok(Convergence::of(if axis < size { &column } else { &self.logs }, CHAINS))
        };
        let worse =
            |[r_hat, size]: [f64; 2], next: Convergence| [r_hat.max(next.r_hat), size.min(next.least_size())];
        Ok(runtime.map(0..size + 1, of_axis)?.into_iter().fold([1.0, f64::INFINITY], worse))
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
        let [r_hat, effective] = run.worst(runtime)?;
        let is_good = r_hat <= GOOD_R_HAT && effective >= EFFECTIVE_SHARE * run.logs.len() as f64;
        if is_good || runs == MOST_RUNS || all_steps >= MOST_STEPS {
            let evidence = Evidence::bridged(&run.at_draws, effective, &run.at_jumps);
            return Ok(Chains {
                points: run.points,
                logs: run.logs,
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
