//! The constants that steer the sampler. They set its speed. Only its checks say whether its draws are right.

// The mixture -----------------------------------------------------------------------------------------------

/// A component's degrees of freedom, beyond the dimension. Its tails are then heavier than a normal's, at
/// about the same cost to its rate of acceptance in any dimension.
pub const SPARE_FREEDOM: f64 = 5.0;
/// Those of the one broad component that reaches whatever the others miss, and its weight.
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

/// The number of particles: at least the first, and the second for each dimension, which estimates a
/// covariance well enough for half of all jumps to be accepted.
pub const PARTICLES: [usize; 2] = [1000, 40];
/// Particles move in groups of this many, which threads share.
pub const GROUP: usize = 125;
/// Each stage of tempering keeps this share of the particles' effective number.
pub const KEPT_SHARE: f64 = 0.5;
/// Tempering goes straight to the density after this many stages. A thousandfold narrowing in ten dimensions
/// takes about 40.
pub const MOST_STAGES: usize = 200;
/// After a stage, particles move until their correlation with where they were is below this, or for this many
/// steps.
pub const STAGE_CORRELATION: f64 = 0.5;
pub const STAGE_STEPS: usize = 10;
/// The correlation that is sought between successive draws. It makes two thirds of them effective.
pub const DRAW_CORRELATION: f64 = 0.2;
/// The steps that are allowed for that, in each round of tuning. The mixture is fitted again between rounds.
pub const TUNING_STEPS: [usize; 6] = [4, 8, 16, 32, 64, 128];
/// It is fitted to at most this many of the population's latest states.
pub const REMEMBERED_STATES: usize = 8;
/// A correlation is taken of values cut off this many standard deviations out, so that no one point rules it.
pub const CUT_OFF: f64 = 3.0;

// Chains ----------------------------------------------------------------------------------------------------

/// The number of chains, for which the usual limits on R-hat and the effective size are stated.
pub const CHAINS: usize = 4;
/// Chains are run for at least this many draws in all, so that they can be checked, however few are wanted.
pub const LEAST_DRAWS: usize = 2000;
/// They are run again, with twice the steps, if a smaller share of the draws is effective or R-hat is above
/// this; but at most this many times.
pub const EFFECTIVE_SHARE: f64 = 0.25;
pub const GOOD_R_HAT: f64 = 1.008;
pub const MOST_RERUNS: usize = 3;
/// Nor are they run again once a draw takes this many steps.
pub const MOST_STEPS: usize = 256;
/// Bridge sampling stops when its log moves by less than this, or after this many iterations.
pub const BRIDGE_TOLERANCE: f64 = 1e-6;
pub const BRIDGE_ITERATIONS: usize = 100;
