//! Metropolis steps. Every move is reversible for the mixture that proposes it, so whether it is accepted
//! depends only on the ratio of the density to the mixture's.

use super::mixture::{picked, Mixture};
use super::tuning::{LEAST_JUMP_CHANCE, LEAST_MOVE_CHANCE, MOVE_LENGTHS};
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::Result;
use rand::Rng;
use rand_distr::Exp1;

/// A density that is known up to a factor.
pub trait Density: Sync {
    /// Its logarithm. −∞, or any value that is not finite, is a density of 0.
    fn log_at(&self, point: &[f64], runtime: &Runtime) -> Result<f64>;

    /// The quantities that a point stands for, by which chains are judged.
    fn quantities(&self, point: &[f64]) -> Vec<f64> {
        point.to_vec()
    }
}

/// The kinds of move: one of each of [`MOVE_LENGTHS`], and last the jump, which is a draw from the mixture.
const KINDS: usize = MOVE_LENGTHS.len() + 1;
const JUMP: usize = KINDS - 1;

/// A point, and the logs of three densities there.
#[derive(Clone)]
pub(super) struct Particle {
    pub point: Vec<f64>,
    /// The density that is wanted.
    pub target: f64,
    /// The mixture that tempering began from; 0 once it is over.
    pub origin: f64,
    /// The mixture that proposes moves.
    pub proposal: f64,
}

/// For each kind of move, how many were tried and how many accepted.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally([[f64; 2]; KINDS]);

/// How often each kind of move is tried.
#[derive(Clone, Copy)]
pub(super) struct Chances([f64; KINDS]);

/// The steps whose stationary density is the target's to the `power`, times the origin's to 1 − `power`.
pub(super) struct Moves<'a> {
    pub density: &'a dyn Density,
    /// The origin and the power, while tempering goes on.
    pub tempering: Option<(&'a Mixture, f64)>,
    pub proposal: &'a Mixture,
    pub chances: Chances,
}

/// The log of `density` at a point, which is −∞ where there is none.
pub(super) fn log_target(density: &dyn Density, point: &[f64], runtime: &Runtime) -> Result<f64> {
    runtime.check()?;
    let log = density.log_at(point, runtime)?;
    Ok(if log.is_finite() { log } else { f64::NEG_INFINITY })
}

impl Tally {
    pub fn plus(mut self, other: Self) -> Self {
        self.0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened())
            .for_each(|(sum, count)| *sum += count);
        self
    }
}

impl Chances {
    /// Those that favour the moves which went furthest, by their mean squared distance. With nothing tried,
    /// they favour the longest.
    pub fn after(tally: Tally) -> Self {
        let progress: [f64; KINDS] = std::array::from_fn(|kind| {
            let [tried, accepted] = tally.0[kind];
            let kept = MOVE_LENGTHS.get(kind).map_or(0.0, |length| (1.0 - length * length).sqrt());
            // The square leaves little to a move that does half as well as the best.
            ((1.0 - kept) * (accepted + 0.01) / (tried + 1.0)).powi(2)
        });
        let spare = 1.0 - LEAST_JUMP_CHANCE - LEAST_MOVE_CHANCE * MOVE_LENGTHS.len() as f64;
        let least = |kind: usize| if kind == JUMP { LEAST_JUMP_CHANCE } else { LEAST_MOVE_CHANCE };
        let total: f64 = progress.iter().sum();
        Self(std::array::from_fn(|kind| least(kind) + spare * progress[kind] / total))
    }
}

impl Moves<'_> {
    /// The log of the stationary density over the proposal's.
    fn log_ratio(&self, particle: &Particle) -> f64 {
        let power = self.tempering.map_or(1.0, |(_, power)| power);
        power * particle.target + (1.0 - power) * particle.origin - particle.proposal
    }

    /// One step from `particle`, with `spare` for the point that is tried. If that was a jump, it gives the
    /// log of the target over the proposal there.
    pub fn step(
        &self,
        [particle, spare]: [&mut Particle; 2],
        tally: &mut Tally,
        stream: &mut Stream,
        runtime: &Runtime,
    ) -> Result<Option<f64>> {
        let kind = picked(self.chances.0.into_iter(), stream);
        match MOVE_LENGTHS.get(kind) {
            Some(&length) => {
                let component = self.proposal.source_of(&particle.point, particle.proposal, stream);
                component.step(&particle.point, length, stream, &mut spare.point);
            }
            None => self.proposal.draw_into(stream, &mut spare.point),
        }
        tally.0[kind][0] += 1.0;
        spare.target = log_target(self.density, &spare.point, runtime)?;
        if spare.target == f64::NEG_INFINITY {
            return Ok((kind == JUMP).then_some(spare.target));
        }
        spare.proposal = self.proposal.log_density(&spare.point);
        spare.origin = self.tempering.map_or(0.0, |(origin, _)| origin.log_density(&spare.point));
        let log_weight = spare.target - spare.proposal;
        if self.log_ratio(particle) - self.log_ratio(spare) < stream.sample(Exp1) {
            std::mem::swap(particle, spare);
            tally.0[kind][1] += 1.0;
        }
        Ok((kind == JUMP).then_some(log_weight))
    }
}
