//! Every constant that steers a fit, with its reason.
//!
//! Values of the objective are on the scale of a log-likelihood, where 1 matters and 1e-6 does not.
//! Distances are in e-folds for a positive parameter, and in its own unit for any other. Those that decide
//! only how hard the search looks were set by comparing it with one ten times as broad
//! (`inst/benchmark/search.R`); run that after changing one.

// The box

/// Shapes keep within this factor of 1. Beyond it most of the larger families can put a spike on an
/// observation of any sample.
pub const SHAPE_LIMIT: f64 = 1e12;
/// Rates and scales go nearly as far as a double does; their reciprocals must still be normal.
pub const SCALE_LIMIT: f64 = 1e307;
/// A threshold keeps within this many ranges of the data below them. Further out, x − threshold has too few
/// digits left to tell a gain from rounding error.
pub const THRESHOLD_LIMIT: f64 = 1e5;
/// A parameter whose logarithm is beyond this share of the box's (1e±5 for a shape) is extreme: rounding
/// error in the Hessian can pass for curvature there.
pub const EXTREME_SHARE: f64 = 5.0 / 12.0;
/// A start this close to a closed end, in the parameter's unit, differs from it by rounding error.
pub const ROUNDING_DISTANCE: f64 = 1e-14;

// Coordinates

/// The most e-folds or units that one coordinate step may stand for where the objective is flat. For a shape
/// it is 1.
pub const LONGEST_AXIS: f64 = 100.0;
/// Near a closed end a parameter moves by the log of its distance from a point this many standard steps
/// beyond that end, so that a finite step reaches it.
pub const END_MARGIN: f64 = 0.3;
/// A parameter within this factor of the box's edge follows no invariant: only a coordinate of its own can
/// stop it there.
pub const FOLLOWER_MARGIN: f64 = 2.0;
/// The linear guess for a parameter that follows an invariant is cut off here, before it can overflow.
pub const LONGEST_FOLLOWING_MOVE: f64 = 20.0;
/// A parameter with more than this part in the flattest unit direction is taken to lead it.
pub const LEADING_PART: f64 = 0.3;
/// A coefficient does with this part, since its run carries the invariants a long way.
pub const LEADING_COEFFICIENT_PART: f64 = 0.01;
/// Coefficients move together if the other columns inflate their variances by this factor. Below it, the
/// trust region copes with each moving alone.
pub const COLLINEAR_INFLATION: f64 = 1e4;
/// Added to the diagonal of a correlation matrix, so that rounding error cannot keep it from being factored.
pub const CORRELATION_NOISE: f64 = 1e-14;
/// Columns that are not collinear over this many rows, evenly spread, are taken not to be.
pub const COLLINEAR_SCREEN_ROWS: usize = 1024;
/// The rounding error of an objective, relative to its size plus the number of its terms.
pub const RELATIVE_NOISE: f64 = 1e-14;

// The trust region

/// Curvature below this cannot be told from none: over a step of 1 it changes nothing that matters.
pub const LEAST_CURVATURE: f64 = 1e-9;
/// A slope or a curvature below this, at a bound, gains less over a step of 1 than tells two optima apart.
pub const LEVEL_SLOPE: f64 = 1e-7;
/// The share of a diagonal entry that rounding error may reach in the pivots.
pub const PIVOT_NOISE: f64 = 1e-13;
/// A step may miss the radius by this share, as Moré and Sorensen (1983) advise.
pub const RADIUS_TOLERANCE: f64 = 0.1;
/// The subproblem takes about 3 iterations; this many lets bisection cross any bracket.
pub const SUBPROBLEM_ITERATIONS: usize = 40;
/// The coordinates are scaled so that a step of 1 is modelled well.
pub const FIRST_RADIUS: f64 = 1.0;
/// A longer step never is.
pub const MAX_RADIUS: f64 = 64.0;
/// Where the objective decays exponentially, as toward a limit, Newton's step covers one e-fold and gains
/// 2(1 − 1/e) − 1 = 26% more than predicted. A surplus in this range is taken as the sign of that.
pub const EXPONENTIAL_SURPLUS: std::ops::Range<f64> = 0.2..0.33;
/// This many such steps are then tried at once.
pub const EXTRAPOLATION: f64 = 4.0;

// The local optimiser

/// How long a local minimisation goes on while it finds no optimum.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The iteration limit.
    pub iterations: usize,
    /// The gain that is worth going on for.
    pub tolerance: f64,
    /// The pruning threshold: a run that is still above it after a few iterations is given up.
    pub prune_above: f64,
    /// So is one that gains too slowly to reach this value.
    pub must_reach: f64,
    /// A Newton step that promises less than this is final, where the last digits are not wanted.
    pub settled_gain: f64,
}

impl Budget {
    /// Enough to tell which basin a start is in.
    pub const SHORT: Self = Self { iterations: 40, tolerance: 1e-3, ..Self::FULL };
    /// Enough to reach an optimum, or to come near a limit.
    pub const LONG: Self = Self { iterations: 100, tolerance: 1e-5, ..Self::FULL };
    /// To the end.
    pub const FULL: Self = Self {
        iterations: 600,
        tolerance: 1e-7,
        prune_above: f64::INFINITY,
        must_reach: f64::INFINITY,
        settled_gain: 0.0,
    };
    /// For a point beside a solution, which is compared with it to the last digits.
    pub const NEARBY: Self = Self { iterations: 60, ..Self::FULL };
    /// For a point of a profile: it starts warm, and the last digits of the deviance hardly move an end.
    pub const PROFILE: Self = Self { iterations: 120, ..Self::LONG };
    /// For a replicate of a calibration, of which only the root of the deviance is wanted, to about 0.001.
    pub const REPLICATE: Self = Self { settled_gain: 0.01, ..Self::SHORT };
    /// For one whose estimate is wanted, to about a thousandth of its standard error.
    pub const REPLICATE_ESTIMATE: Self = Self { settled_gain: 1e-3, ..Self::LONG };
}

/// A start that is near its optimum gets this many plain steps. One that needs more is on a curved ridge.
pub const NEARBY_STEPS: usize = 6;
/// The first radius of a step within a level set. A replicate's optimum is seldom further from the truth.
pub const FIRST_LEVEL_RADIUS: f64 = 2.0;
/// A parameter that keeps a function level has done so once Newton's correction to it is below this. What
/// remains after that correction is about its square.
pub const LEVEL_TOLERANCE: f64 = 0.02;
/// A step that takes more corrections than this was too long.
pub const LEVEL_CORRECTIONS: usize = 6;

/// The most iterations in one kind of coordinates before the other has its turn.
pub const PHASE_ITERATIONS: usize = 30;
/// Progress is measured over this many iterations, since a few rejected steps in a row are normal.
pub const PROGRESS_WINDOW: usize = 5;
/// No run is pruned before this many iterations: a start on a cliff needs them to get down.
pub const GRACE_ITERATIONS: usize = 8;
/// A run is not expected to gain more than this many times what it did in the last window.
pub const EXPECTED_WINDOWS: f64 = 10.0;
/// A Newton step longer than this, which promises less than [`SPENT_SHARE`] of the tolerance, shows a limit.
pub const LONG_STEP: f64 = 0.3;
/// The rest of a geometric series of such gains is still well below the tolerance.
pub const SPENT_SHARE: f64 = 0.01;
/// A Newton step this short, with a gain below [`FINAL_GAIN`], ends within about its square of the optimum.
pub const FINAL_STEP: f64 = 1e-5;
/// A tenth of the finest tolerance.
pub const FINAL_GAIN: f64 = 1e-8;
/// A step up to this long is final too if its gain is lost in rounding error, as on a flat optimum.
pub const NOISY_FINAL_STEP: f64 = 1e-3;

// Telling solutions apart

/// Two values of an objective closer than this are the same.
pub const TIE: f64 = 1e-6;
/// Two converged runs whose values are this close found the same optimum, or mirror images of it.
pub const SAME_OPTIMUM: f64 = 1e-7;
/// So did two runs with values this close, if no parameter differs by [`SAME_POINT`].
pub const NEARLY_SAME_VALUE: f64 = 1e-4;
/// One per cent of a positive parameter.
pub const SAME_POINT: f64 = 0.01;
/// Runs that did not converge are on the same ridge if their values agree to the tolerance of a short run.
pub const SAME_RIDGE: f64 = 1e-3;

// The global search

/// The number of scattered starts for 0 to 3 scattered parameters.
pub const SCATTERED_STARTS: [usize; 4] = [2, 10, 32, 80];
/// The number for each parameter, where there are more.
pub const STARTS_PER_PARAMETER: usize = 30;
/// Starts are run in rounds of this many, so that later ones know what they have to beat. It is fixed, so
/// that no result depends on the number of threads.
pub const ROUND_SIZE: usize = 16;
/// A run has met an earlier one if it comes this close to a point of that one's path in value, and within
/// [`MEETING_DISTANCE`] in every parameter.
pub const MEETING_VALUE: f64 = 0.02;
/// These two save a fifth of the time. Wider ones save up to a third, but lose an optimum in one fit of 500.
pub const MEETING_DISTANCE: f64 = 0.1;
/// The most first starts that are kept where the plain one fails.
pub const FALLBACK_STARTS: usize = 4;
/// A run is pruned if it is worse than a plain start by 1 for each observation, and this much more.
pub const PRUNING_MARGIN: f64 = 10.0;
/// A short run must look able to come this close to the best optimum.
pub const SHORT_RUN_MARGIN: f64 = 1.0;
/// A solution that is further than this behind the best is not expected to pass it with more work.
pub const CONTENDER_MARGIN: f64 = 3.0;
/// The most short runs that are continued at a time.
pub const CONTINUED_RUNS: usize = 6;
/// The most rounds of jumps from the best solution.
pub const IMPROVEMENT_ROUNDS: usize = 3;
/// A round that gains less than this is the last.
pub const WORTHWHILE_GAIN: f64 = 0.01;
/// Each shape jumps by these factors: into the next basin, and most of the way to each limit.
pub const JUMP_FACTORS: [f64; 4] = [1e-5, 0.05, 20.0, 1e5];
/// The best limits and spikes that the search turns back from.
pub const LIMITS_REVISITED: usize = 3;
/// It goes back to these shares of the logarithms of their shapes.
pub const RETURN_SHARES: [f64; 3] = [0.1, 0.2, 0.4];

// Continuation and compass search

/// The longest step by which a constraint is tightened; the last solution is then still a good start.
pub const CONTINUATION_STEP: f64 = 1.5;
/// Enough steps of that length to cross the box of a shape from 1.
pub const CONTINUATION_STEPS: f64 = 24.0;
/// How many optima, and how many other solutions, of the unconstrained problem are continued.
pub const CONTINUED_SOLUTIONS: usize = 2;
/// The first and the last relative step of a compass search.
pub const COMPASS_STEPS: [f64; 2] = [0.1, 1e-12];
/// Halving alone takes 37 sweeps between those; the rest are for travel along a kink.
pub const COMPASS_SWEEPS: usize = 400;
/// The rise of the objective over these two steps tells a corner, where their ratio is 1e-3, from a smooth
/// optimum, where it is 1e-6.
pub const CORNER_PROBES: [f64; 2] = [1e-7, 1e-4];
/// The least such ratio at a corner.
pub const CORNER_RATIO: f64 = 1e-4;
/// A smaller rise over the shorter step may be rounding error.
pub const CORNER_RISE: f64 = 1e-9;

// Ridges

/// The best optima that are checked against their neighbours; no later one decides a verdict.
pub const OPTIMA_CONFIRMED: usize = 3;
/// An optimum is checked if a standard error is this many e-folds or units. It may be on a level ridge, or on
/// its way to infinity with a gradient that is lost in rounding error.
pub const ILL_DETERMINED: f64 = 30.0;
/// A step in a shape that is not positive. Those there are range over a few units at most.
pub const REAL_SHAPE_STEP: f64 = 0.2;
/// A ridge is level if the objective is the same at a plain value and this far beside it.
pub const LEVEL_PROBE: f64 = 0.5;
/// A parameter that changes by more than this between those two points is undetermined.
pub const UNDETERMINED_CHANGE: f64 = 1e-3;
/// The way to a limit is found by taking its leading parameter back this share of the way to its plain value.
pub const TREND_PROBE: f64 = 0.3;
/// Another parameter runs with it if that changes it by more than this.
pub const TREND_CHANGE: f64 = 0.1;
/// A curvature has settled if that changes it by less than this share, and so a standard error by half of it.
pub const SETTLED_CURVATURE: f64 = 0.02;
/// With no optimum at all, solutions further than this behind the best are not reported.
pub const REPORTED_MARGIN: f64 = 10.0;

// Spikes

/// The observations of highest density that are examined for a spike.
pub const SPIKE_SITES: usize = 4;
/// A log density this far above that halfway to both neighbours (150-fold) is a spike whatever else holds.
pub const SHARP_SPIKE: f64 = 5.0;
/// One this far above is a spike if it is still growing at the edge of the box, or if the family has spikes
/// for any data.
pub const BLUNT_SPIKE: f64 = 1.0;
/// It is still growing if a box of twice as many e-folds would gain this much.
pub const SPIKE_GROWTH: f64 = 0.1;

// Starts

/// The half-widths, in e-folds, over which successive starts are scattered: from moderate to the box's edge.
pub const SCATTER_WIDTHS: [f64; 8] = [1.5, 3.0, 5.0, 3.0, 8.0, 5.0, 14.0, 28.0];
/// The chance that a parameter keeps to the first width, so that some starts are extreme in a few shapes
/// only.
pub const MODERATE_CHANCE: f64 = 0.25;
/// The ranges of the shares of the data at which a scattered start is placed. What lies outside 0 to 1 means
/// the extreme observation, where spikes and edges sit.
pub const PLACING_SHARES: [std::ops::Range<f64>; 2] = [-0.3..0.4, 0.6..1.5];
/// The logarithm of a shape that is huge in a start: half of the way to the edge of the box.
pub const HUGE_SHAPE: f64 = 14.0;
/// The logarithms of the tiny shapes in a ready-made spike. The second is for a baseline whose rate would
/// underflow at the first, as the Gompertz's does.
pub const SPIKE_SHAPES: [f64; 2] = [-25.0, -5.0];
/// The logarithm of its other shapes: near 1/2, so that none cancels a tiny one.
pub const SPIKE_OTHER_SHAPES: f64 = -0.7;
/// Where the plain start fails, the logit of the cdf at the upper quartile is tried at these heights.
pub const FALLBACK_HEIGHTS: [f64; 4] = [1.0, 4.0, 8.0, 16.0];
/// It rises by each of these from the lower quartile.
pub const FALLBACK_RISES: [f64; 10] = [64.0, 16.0, 4.0, 1.0, 0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8];
/// A ready-made wall of wear-out: over this share of the data's range, the logit rises by this much.
pub const STEEP_END: (f64, f64) = (0.02, 10.0);
/// The usual distance of a threshold below the data, as a share of the distance to their upper quartile.
pub const THRESHOLD_DISTANCE: f64 = 0.3;
/// A real parameter is scattered by this share of its size for each e-fold.
pub const REAL_SCATTER: f64 = 0.3;
/// Truncated data say nothing of the share of all lifetimes that their window holds. Starts take it to be 1,
/// and as many again take these shares by turns.
pub const WINDOW_SHARES: [f64; 3] = [0.5, 0.1, 1e-3];
/// Data count as truncated if this share of the cases is. Otherwise the rest show what lies outside the
/// window.
pub const TRUNCATED_SHARE: f64 = 0.9;
/// In a regression, one scattered start in this many has all its coefficients at 0 rather than the pilot's.
/// Where the origin of the covariates matters, an optimum can lie far from the pilot's.
pub const NULL_START_PERIOD: usize = 5;

// Large data

/// A search runs on about this many weighted points of each kind: enough for the shape of any family.
pub const SEARCH_POINTS: usize = 128;
/// Up to this many rows are searched as they are, since compressing them would save little.
pub const UNCOMPRESSED_ROWS: usize = 320;
/// Solutions are refined on this many times as many points before they meet all the data.
pub const REFINEMENT_FACTOR: usize = 16;
/// The most optima, and the most other solutions, that are refined.
pub const REFINED_SOLUTIONS: usize = 3;
/// On more rows than this, a limit is approached no further than refining takes it.
pub const SETTLED_ROWS: usize = 5120;
/// A regression with more rows than this is searched on a subsample. Rows with covariates cannot be merged,
/// so a subsample is a rougher guide than a compressed sample, and is used later.
pub const REGRESSION_ROWS: usize = 5120;
/// One with more coefficients than this is searched along a single direction for each predictor, since the
/// cost of an iteration grows with their square.
pub const REGRESSION_COLUMNS: usize = 32;
/// The rows of each kind in the subsample that is searched.
pub const SUBSAMPLE_ROWS: usize = 384;
/// The pilot of a regression with many times this many rows starts from its fit to this many of each kind,
/// which halves its passes over all of them.
pub const PILOT_ROWS: usize = 2048;
/// A covariate whose mean is more than this many spreads from 0 can put a shape at x = 0 beyond the box of
/// shapes.
pub const DISTANT_ORIGIN: f64 = 10.0;
/// A fit whose mean row's times are more than e to this power from those at x = 0 has been stopped by the
/// range of a double, which ends at e⁷⁰⁹.
pub const FURTHEST_ORIGIN: f64 = 600.0;

// Profiles

/// An estimate on the way to a limit is within a tenth of this of the best value, so a point that gains more
/// is truly better.
pub const BETTER_THAN_ESTIMATE: f64 = 0.01;
/// A point must beat an end by this much to be in another basin.
pub const OTHER_BASIN: f64 = 2e-3;
/// The most points on one side of a profile.
pub const PROFILE_POINTS: usize = 120;
/// The most times that an end gives way to a better basin.
pub const BASIN_CHANGES: usize = 4;
/// The most other optima that are tried because a profile stopped short.
pub const PROFILE_RETRIES: usize = 3;
/// The longest first step from the estimate.
pub const FIRST_PROFILE_STEP: f64 = 0.3;
/// A step that stays inside the interval is followed by one this many times as long.
pub const STEP_GROWTH: f64 = 2.5;
/// One that goes astray is tried again at this share of its length.
pub const STEP_CUT: f64 = 0.25;
/// That is done at most this many times for a spike or a better fit, which may really be there.
pub const STEP_CUTS: usize = 3;
/// An end is found when the root of the deviance is this close to the cutoff: at a converged point, and at
/// any other, whose deviance has fewer digits.
pub const END_TOLERANCES: [f64; 2] = [1e-7, 3e-4];
/// A smaller cutoff could not be told from 0 within those tolerances.
pub const LEAST_CUTOFF: f64 = 1e-3;
/// A bracket narrower than this share of the first step holds a jump.
pub const COLLAPSED_BRACKET: f64 = 1e-6;
/// A profile that stops at this share of the cutoff has reached it, but for the error of unconverged points.
pub const REACHED_SHARE: f64 = 0.98;
/// An estimate whose unit is this many times the usual one is far along the way to a limit.
pub const DISTANT_UNIT: f64 = 100.0;
/// The first step of a prediction's profile, in standard errors: most of the way to a usual end.
pub const FIRST_PREDICTION_STEP: f64 = 1.5;
/// The least weight of the penalty on a prediction, for samples with few failures.
pub const LEAST_PENALTY: f64 = 10.0;
/// The most predictions of a band that are sought from every known point.
pub const FULLY_SEARCHED_PREDICTIONS: usize = 6;
/// A drawn profile goes no further than this along a side that has no end.
pub const OPEN_SPAN: f64 = 7.0;
/// The edge of the box bends a profile for about this far in.
pub const BOX_MARGIN: f64 = 3.0;
/// A drawn profile goes this share of its length beyond an end, but no more than the second distance.
pub const OVERSHOOT: (f64, f64) = (0.3, 0.5);
/// A parameter whose logarithm is beyond this share of the edge's is near the edge of the box.
pub const NEAR_EDGE: f64 = 0.9;
/// One beyond this share is at it.
pub const AT_EDGE: f64 = 0.98;
/// The effect of an edge is measured by moving it in by this share of its logarithm, a step at a time.
pub const EDGE_STEP: f64 = 0.005;
/// Several short steps keep each solution a good start for the next.
pub const EDGE_STEPS: u8 = 4;
