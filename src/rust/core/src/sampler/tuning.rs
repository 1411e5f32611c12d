//! The constants that steer the sampler. They set its speed. Only its checks say whether its draws are right.

// The mixture -----------------------------------------------------------------------------------------------

/// A component's degrees of freedom, beyond the dimension. Its tails are then heavier than a normal's, at
/// about the same cost to its rate of acceptance in any dimension.
pub const SPARE_FREEDOM: f64 = 5.0;
/// One that is to be all but normal has this many times as many.
pub const NEARLY_NORMAL: f64 = 10.0;
/// The degrees of freedom of the one broad component that reaches whatever the others miss, and its weight.
pub const BROAD_FREEDOM: f64 = 3.0;
pub const BROAD_WEIGHT: f64 = 0.04;
/// The weight that is kept for modes that the caller knows of, which may be too small to hold a particle.
pub const KNOWN_WEIGHT: f64 = 0.03;

/// Clusters are halved at most this many times over, which gives up to 32.
pub const MOST_HALVINGS: usize = 5;
/// A halving is tried along this many axes: those on which the points are least normal.
pub const TRIED_AXES: usize = 6;
/// A cluster needs this many distinct points for each dimension, and two more such, to have a covariance.
pub const POINTS_PER_DIMENSION: f64 = 4.0;
/// A halving must raise the mean log density of all the points by this much. Less would not pay for the time
/// that a further component takes.
pub const LEAST_GAIN: f64 = 0.01;
/// The steps of EM after a halving, and after them all.
pub const HALVING_STEPS: usize = 5;
pub const FINAL_STEPS: usize = 3;

// Moves -----------------------------------------------------------------------------------------------------

/// The lengths of the moves within a component, as shares of its width. Between them they suit a density
/// that is from nearly as wide as the component to a few hundredths of that.
pub const MOVE_LENGTHS: [f64; 4] = [0.7, 0.3, 0.1, 0.03];
/// The least chance of a jump, which is the only move between modes; and of each other move, which frees a
/// point that the mixture hardly covers.
pub const LEAST_JUMP_CHANCE: f64 = 0.2;
pub const LEAST_MOVE_CHANCE: f64 = 0.03;

// The population --------------------------------------------------------------------------------------------

/// The least number of particles; the number for each dimension, which estimates a covariance well enough for
/// half of all jumps to be accepted; and that for each dimension beyond the first in which there may be
/// separate modes, so that a small one keeps some particles throughout.
pub const PARTICLES: [usize; 3] = [1000, 40, 400];
/// Particles move in groups of this many, which threads share.
pub const GROUP: usize = 125;
/// Each stage of tempering keeps this share of the particles' effective number.
pub const KEPT_SHARE: f64 = 0.5;
/// A mixture that leaves this share effective at the density itself is better than one fitted to the
/// particles.
pub const CLOSE_SHARE: f64 = 0.8;
/// Tempering goes straight to the density after this many stages. A thousandfold narrowing in ten dimensions
/// takes about 40.
pub const MOST_STAGES: usize = 200;
/// After a stage, particles move until their correlation with where they were is below this, or for this many
/// steps.
pub const STAGE_CORRELATION: f64 = 0.5;
pub const STAGE_STEPS: usize = 10;
/// The correlation that is sought between successive draws. It makes 60% of them effective.
pub const DRAW_CORRELATION: f64 = 0.25;
/// The steps that are allowed for that, in each round of tuning. The mixture is fitted again between rounds.
pub const TUNING_STEPS: [usize; 7] = [2, 4, 8, 16, 32, 64, 128];
/// The correlation is looked at no more than this many times in a round.
pub const MOST_LOOKS: usize = 16;
/// The mixture is fitted to at most this many of the population's latest states.
pub const REMEMBERED_STATES: usize = 8;
/// The points that it covers worst are where a chain would stick. If a draw needs more than this many steps,
/// this share of the points gets components of its own, with this weight.
pub const EASY_STEPS: usize = 2;
pub const WORST_SHARE: f64 = 0.1;
pub const WORST_WEIGHT: f64 = 0.2;
/// A correlation is taken of values cut off this many standard deviations out, so that no one point rules it.
pub const CUT_OFF: f64 = 3.0;

// Chains ----------------------------------------------------------------------------------------------------

/// The number of chains, for which the usual limits on R-hat and the effective size are stated.
pub const CHAINS: usize = 4;
/// Chains are run for at least this many draws in all, so that they can be checked, however few are wanted.
pub const LEAST_DRAWS: usize = 2000;
/// They are run again if a smaller share of the draws is effective, or R-hat is above this.
pub const EFFECTIVE_SHARE: f64 = 0.25;
pub const GOOD_R_HAT: f64 = 1.008;
/// Each run takes this many times the steps of the last. There is none after this many, or once the steps for
/// a draw add up to this over all the runs.
pub const STEP_GROWTH: f64 = 1.5;
pub const MOST_RUNS: usize = 9;
pub const MOST_STEPS: usize = 500;
/// Bridge sampling stops when its log moves by less than this, or after this many iterations.
pub const BRIDGE_TOLERANCE: f64 = 1e-6;
pub const BRIDGE_ITERATIONS: usize = 100;
