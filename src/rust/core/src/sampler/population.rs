//! Sequential Monte Carlo (Del Moral, Doucet and Jasra 2006). Particles are drawn from a mixture, and taken
//! to the density through powers of the ratio of the two. Their weights share them out among modes that no
//! short move could join.

use super::clusters::fitted_mixture;
use super::mixture::Mixture;
use super::moves::{log_target, Chances, Density, Moves, Particle, Tally};
use super::tuning::{
    CLOSE_SHARE, CUT_OFF, DRAW_CORRELATION, EASY_STEPS, GROUP, KEPT_SHARE, KNOWN_WEIGHT, MOST_LOOKS,
    MOST_STAGES, PARTICLES, REMEMBERED_STATES, STAGE_CORRELATION, STAGE_STEPS, TUNING_STEPS, WORST_SHARE,
    WORST_WEIGHT,
};
use crate::math::matrix::dot;
use crate::replicate::Stream;
use crate::runtime::Runtime;
use crate::Result;
use rand::{Rng, RngCore};

/// Particles on their way to a density, and the moves that suit them.
pub struct Population<'a> {
    pub(super) density: &'a dyn Density,
    pub(super) particles: Vec<Particle>,
    pub(super) proposal: Mixture,
    pub(super) chances: Chances,
    /// The mixture that they were drawn from, and the power that they have reached, until that is 1.
    tempering: Option<(Mixture, f64)>,
    /// Modes that the proposal always covers.
    known: &'a Mixture,
    /// Their latest states at the density itself: each point, with the log of the density there.
    states: Vec<Vec<(Vec<f64>, f64)>>,
}

/// How far some steps took the particles from where they were.
#[derive(Clone, Copy)]
pub(super) struct Mixing {
    pub steps: usize,
    /// The greatest correlation between before and after, in any coordinate or in the log density.
    pub correlation: f64,
}

/// The number of particles in a space of this `dimension`, of which `multimodal` may have separate modes.
pub fn particle_count(dimension: usize, multimodal: usize) -> usize {
    PARTICLES[0].max(PARTICLES[1] * dimension).max(PARTICLES[2] * multimodal.saturating_sub(1))
}

/// The weights with these logs to a power, over the greatest.
fn weights(logs: &[f64], power: f64) -> Vec<f64> {
    let greatest = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    logs.iter().map(|log| (power * (log - greatest)).exp()).collect()
}

/// The share of particles with these weights that is effective.
fn effective_share(weights: &[f64]) -> f64 {
    weights.iter().sum::<f64>().powi(2) / (dot(weights, weights) * weights.len() as f64)
}

/// The greatest power, up to `most`, at which weights with these logs keep enough particles effective.
fn next_power(logs: &[f64], most: f64) -> f64 {
    let is_safe = |power: f64| effective_share(&weights(logs, power)) >= KEPT_SHARE;
    if is_safe(most) {
        return most;
    }
    // A bisection of the log of the power, over all that a double holds, to about 2%.
    let ends = (0..15).fold([f64::MIN_POSITIVE.ln(), most.ln()], |[low, high], _| {
        let middle = 0.5 * (low + high);
        if is_safe(middle.exp()) {
            [middle, high]
        } else {
            [low, middle]
        }
    });
    ends[0].exp()
}

/// The values less their mean, cut off in the tails, and scaled to a length of 1. Equal values give zeros.
fn standardised(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    let count = values.len() as f64;
    for limit in [CUT_OFF / count.sqrt(), 1.0] {
        let mean = values.iter().sum::<f64>() / count;
        values.iter_mut().for_each(|x| *x -= mean);
        let length = dot(&values, &values).sqrt().max(f64::MIN_POSITIVE);
        values.iter_mut().for_each(|x| *x = (*x / length).clamp(-limit, limit));
    }
    values
}

/// Applies `work` to each group of particles, on threads and with a stream of its own.
fn by_group<T: Send>(
    particles: &mut [Particle],
    stream: &mut Stream,
    runtime: &Runtime,
    work: impl Fn(&mut [Particle], &mut Stream, &Runtime) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let groups: Vec<_> = particles.chunks_mut(GROUP).map(|group| (group, stream.next_u64())).collect();
    let serial = runtime.serial();
    runtime.map(groups.into_iter(), |(group, seed)| work(group, &mut Stream::new(seed), &serial))
}

impl<'a> Population<'a> {
    /// `count` particles drawn from `origin`, which are yet to be [tempered](Self::tempered). The proposal
    /// will always cover the components of `known`.
    pub fn drawn(
        density: &'a dyn Density,
        origin: Mixture,
        known: &'a Mixture,
        count: usize,
        stream: &mut Stream,
        runtime: &Runtime,
    ) -> Result<Self> {
        let point = origin.draw(stream);
        let mut particles = vec![Particle { point, target: 0.0, origin: 0.0, proposal: 0.0 }; count];
        by_group(&mut particles, stream, runtime, |group, stream, runtime| {
            group.iter_mut().try_for_each(|particle| {
                origin.draw_into(stream, &mut particle.point);
                particle.origin = origin.log_density(&particle.point);
                particle.target = log_target(density, &particle.point, runtime)?;
                Ok(())
            })
        })?;
        let (proposal, chances) = (origin.clone(), Chances::after(Tally::default()));
        Ok(Self {
            density,
            particles,
            proposal,
            chances,
            tempering: Some((origin, 0.0)),
            known,
            states: Vec::new(),
        })
    }

    /// The mixture that proposes their moves.
    pub fn into_proposal(self) -> Mixture {
        self.proposal
    }

    fn log_weights(&self) -> Vec<f64> {
        self.particles.iter().map(|particle| particle.target - particle.origin).collect()
    }

    /// Whether the mixture that they were just drawn from is so like the density that one stage will do.
    pub fn is_near_target(&self) -> bool {
        effective_share(&weights(&self.log_weights(), 1.0)) >= KEPT_SHARE
    }

    /// The same particles at the density, unless it is 0 at them all.
    pub fn tempered(mut self, stream: &mut Stream, runtime: &Runtime) -> Result<Option<Self>> {
        let count = self.particles.len();
        self.particles.retain(|particle| particle.target.is_finite());
        if self.particles.is_empty() {
            return Ok(None);
        }
        for stage in 1..=MOST_STAGES {
            let Some(left) = self.tempering.as_ref().map(|(_, power)| 1.0 - power) else { break };
            let logs = self.log_weights();
            let rise = if stage < MOST_STAGES { next_power(&logs, left) } else { left };
            let weights = weights(&logs, rise);
            let keeps_origin =
                rise == 1.0 && effective_share(&weights) * weights.len() as f64 > CLOSE_SHARE * count as f64;
            self.resample(&weights, count, stream);
            self.tempering =
                self.tempering.take().filter(|_| rise < left).map(|(origin, power)| (origin, power + rise));
            let points: Vec<&[f64]> = self.particles.iter().map(|particle| &particle.point[..]).collect();
            self.propose_from(if keeps_origin { None } else { fitted_mixture(&points, KEPT_SHARE.recip()) });
            if self.tempering.is_some() {
                self.mix(STAGE_STEPS, STAGE_CORRELATION, stream, runtime)?;
            }
        }
        Ok(Some(self))
    }

    /// Systematic resampling, which gives each particle within one copy of its due.
    fn resample(&mut self, weights: &[f64], count: usize, stream: &mut Stream) {
        let spacing = weights.iter().sum::<f64>() / count as f64;
        let (offset, mut reached, mut i) = (stream.gen::<f64>(), weights[0], 0);
        let copy = |number: usize| {
            while reached < (number as f64 + offset) * spacing && i + 1 < weights.len() {
                i += 1;
                reached += weights[i];
            }
            self.particles[i].clone()
        };
        self.particles = (0..count).map(copy).collect();
    }

    /// Takes a newly `fitted` mixture for the proposal, if there is one.
    fn propose_from(&mut self, fitted: Option<Mixture>) {
        if let Some(fitted) = fitted {
            self.proposal = fitted.joined(self.known, KNOWN_WEIGHT);
        }
        for particle in &mut self.particles {
            particle.proposal = self.proposal.log_density(&particle.point);
        }
    }

    /// Adds `points` to the states that the proposal is fitted to.
    pub(super) fn remember(&mut self, points: Vec<(Vec<f64>, f64)>) {
        self.states.push(points);
        self.states.drain(..self.states.len().saturating_sub(REMEMBERED_STATES));
    }

    fn remember_particles(&mut self) {
        self.remember(
            self.particles.iter().map(|particle| (particle.point.clone(), particle.target)).collect(),
        );
    }

    /// Fits the proposal to those states, given that a draw has needed this many `steps`.
    pub(super) fn refit(&mut self, steps: usize) {
        // Successive states are alike, so each adds less than the first.
        let (copies, states) = ((self.states.len() as f64).sqrt(), self.states.iter().flatten());
        let points: Vec<&[f64]> = states.clone().map(|(point, _)| &point[..]).collect();
        let with_worst = |fitted: Mixture| {
            let mut ranked: Vec<(f64, &[f64])> =
                states.map(|(point, target)| (fitted.log_density(point) - target, &point[..])).collect();
            ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
            let count = (WORST_SHARE * ranked.len() as f64) as usize;
            let worst: Vec<&[f64]> = ranked[..count].iter().map(|pair| pair.1).collect();
            fitted_mixture(&worst, 1.0)
                .map_or_else(|| fitted.clone(), |worst| fitted.joined(&worst, WORST_WEIGHT))
        };
        let fitted = fitted_mixture(&points, copies);
        let fitted = if steps > EASY_STEPS { fitted.map(with_worst) } else { fitted };
        self.propose_from(fitted);
    }

    /// Each coordinate of the particles, and their log density, ready to be correlated.
    fn standardised_columns(&self) -> Vec<Vec<f64>> {
        let column = |axis: usize| {
            standardised(
                self.particles.iter().map(|particle| *particle.point.get(axis).unwrap_or(&particle.target)),
            )
        };
        (0..=self.particles[0].point.len()).map(column).collect()
    }

    /// Moves every particle until their correlation with where they were is below `wanted`, or `most` times.
    fn mix(&mut self, most: usize, wanted: f64, stream: &mut Stream, runtime: &Runtime) -> Result<Mixing> {
        let (before, mut tally) = (self.standardised_columns(), Tally::default());
        let mut mixing = Mixing { steps: 0, correlation: 1.0 };
        let stride = most.div_ceil(MOST_LOOKS);
        while mixing.steps < most && mixing.correlation > wanted {
            let tempering = self.tempering.as_ref().map(|(origin, power)| (origin, *power));
            let moves =
                Moves { density: self.density, tempering, proposal: &self.proposal, chances: self.chances };
            let tallies = by_group(&mut self.particles, stream, runtime, |group, stream, runtime| {
                let (mut spare, mut tally) = (group[0].clone(), Tally::default());
                for particle in group {
                    (0..stride).try_for_each(|_| {
                        moves.step([particle, &mut spare], &mut tally, stream, runtime).map(drop)
                    })?;
                }
                Ok(tally)
            })?;
            tally = tallies.into_iter().fold(tally, Tally::plus);
            self.chances = Chances::after(tally);
            let correlations =
                before.iter().zip(self.standardised_columns()).map(|(before, after)| dot(before, &after));
            mixing = Mixing { steps: mixing.steps + stride, correlation: correlations.fold(0.0, f64::max) };
            if self.tempering.is_none() && mixing.steps == most / 2 && mixing.correlation > wanted {
                self.remember_particles();
            }
        }
        if self.tempering.is_none() {
            self.remember_particles();
        }
        Ok(mixing)
    }

    /// Improves the proposal of tempered particles, and finds how many steps should part two draws.
    pub(super) fn tune(&mut self, stream: &mut Stream, runtime: &Runtime) -> Result<Mixing> {
        let mut mixing = self.mix(TUNING_STEPS[0], DRAW_CORRELATION, stream, runtime)?;
        for &most in &TUNING_STEPS[1..] {
            if mixing.correlation > DRAW_CORRELATION {
                self.refit(mixing.steps);
                mixing = self.mix(most, DRAW_CORRELATION, stream, runtime)?;
            }
        }
        Ok(mixing)
    }
}
