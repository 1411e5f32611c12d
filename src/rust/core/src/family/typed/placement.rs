//! Moving a typed baseline onto the data, so that a fit needs no starting values in any unit.
//!
//! Its centre moves by a change of unit or of origin where the family is closed under one, and otherwise by the
//! parameter that moves the cdf most. Its spread moves likewise. How far is found numerically.

use super::curve::{inside, moved, Curve};
use super::roots::{root, Patience};
use super::units::{velocity, Motion};
use crate::family::baseline::CdfPoint;
use crate::family::inputs::with_parameters;
use crate::family::parameter::Range;
use crate::graph::Program;
use std::cell::RefCell;

/// How many e-folds the centre may move, nearly the range of a double; and the spread, that of a fit's shapes.
const CENTRE_REACH: f64 = 700.0;
const SPREAD_REACH: f64 = 28.0;

/// A parameter is tried this many e-folds each way, and is of no use for placing if it has less than this effect.
const TRIAL: f64 = 3.0;
const LEAST_EFFECT: f64 = 0.05;

/// How near the log cumulative hazard must come to a point's.
const EXACTLY: Patience = Patience { tolerance: 1e-6, steps: 60, widening: 2.0 };

/// For a start of a hazard or a density, each of whose levels costs an integral.
const ROUGHLY: Patience = Patience { tolerance: 0.05, steps: 12, widening: 2.0 };

/// For its spread, where that is a shape. Each trial centres it again, and there is often no root.
const BRIEFLY: Patience = Patience { steps: 6, widening: 6.0, ..ROUGHLY };

/// The most steps of Broyden's method, and the distance over which its first slopes are differences.
const BROYDEN_STEPS: usize = 8;
const PROBE: f64 = 1e-6;

impl CdfPoint {
    /// A rough size of the spread of data of which only this point is known.
    pub(super) fn width(self) -> f64 {
        if self.x == 0.0 {
            1.0
        } else {
            self.x.abs()
        }
    }
}

/// A one-parameter path through the family.
#[derive(Clone)]
pub(super) enum Path {
    /// One parameter changes.
    Parameter(usize),
    /// The distribution follows a change of x.
    Motion(Flow),
}

/// How the parameters follow a change of x.
#[derive(Clone)]
pub(super) struct Flow {
    pub motion: Motion,
    /// The rate of change of each parameter at moderate values; of its logarithm, if it is proportional.
    rates: Vec<f64>,
    is_proportional: Vec<bool>,
    /// Whether a rate depends on another parameter, as that of `a` in a·x^b does on b.
    has_varying_rates: bool,
}

impl Flow {
    fn new(curve: &Curve, motion: Motion) -> Option<Self> {
        let p = curve.unrelated();
        let first = velocity(&curve.formula, &p, motion)?;
        let with_doubled = |i: usize| {
            let mut doubled = p.clone();
            doubled[i] *= 2.0;
            velocity(&curve.formula, &doubled, motion).unwrap_or_else(|| first.clone())
        };
        let others: Vec<Vec<f64>> = (0..p.len()).map(with_doubled).collect();
        let is_times = |i: usize, j: usize, factor: f64| {
            (others[i][j] - factor * first[j]).abs() <= 1e-6 * first[j].abs()
        };
        // A location is multiplied in a change of unit, but a `meanlog` is added to.
        let is_proportional: Vec<bool> =
            (0..p.len()).map(|i| first[i] != 0.0 && is_times(i, i, 2.0)).collect();
        let has_varying_rates = (0..p.len()).any(|i| (0..p.len()).any(|j| i != j && !is_times(i, j, 1.0)));
        // A parameter with an end that it could be carried past cannot follow.
        let can_follow = |i: usize| {
            let Range { lower, upper, .. } = curve.parameters[i].range;
            first[i] == 0.0
                || [lower, upper].iter().all(|&end| end.is_infinite() || (end == 0.0 && is_proportional[i]))
        };
        let can_follow = (0..p.len()).all(can_follow);
        let flow = Self { motion, rates: Vec::new(), is_proportional, has_varying_rates };
        can_follow.then(|| Self { rates: flow.relative(first, &p), ..flow })
    }

    fn relative(&self, velocity: Vec<f64>, p: &[f64]) -> Vec<f64> {
        velocity
            .into_iter()
            .enumerate()
            .map(|(i, rate)| if self.is_proportional[i] { rate / p[i] } else { rate })
            .collect()
    }

    fn rates_at(&self, curve: &Curve, p: &[f64]) -> Vec<f64> {
        let at_p = self.has_varying_rates.then(|| {
            // What a change of unit multiplies may be astronomical, and sets no rate.
            let mut moderate = curve.unrelated();
            let is_kept = |&i: &usize| self.motion == Motion::Shift || !self.is_proportional[i];
            (0..p.len()).filter(is_kept).for_each(|i| moderate[i] = p[i]);
            Some(self.relative(velocity(&curve.formula, &moderate, self.motion)?, &moderate))
        });
        at_p.flatten().unwrap_or_else(|| self.rates.clone())
    }
}

impl Path {
    /// The rate at which it changes this parameter, and whether that is proportional.
    pub fn rate(&self, position: usize) -> Option<(f64, bool)> {
        match self {
            Self::Parameter(moving) => (*moving == position).then_some((1.0, false)),
            Self::Motion(flow) => {
                Some((flow.rates[position], flow.is_proportional[position])).filter(|rate| rate.0 != 0.0)
            }
        }
    }

    /// The function from a distance along the path to the parameters there. Shifts are in units of `width`.
    fn starting_at<'a>(
        &'a self,
        curve: &'a Curve,
        p: &'a [f64],
        width: f64,
    ) -> impl Fn(f64) -> Vec<f64> + 'a {
        let rates = if let Self::Motion(flow) = self { flow.rates_at(curve, p) } else { Vec::new() };
        let one = move |i: usize, t: f64| match self {
            Self::Parameter(moving) if *moving == i => moved(curve.parameters[i].range, p[i], t),
            Self::Motion(flow) if rates[i] != 0.0 => {
                let change = rates[i] * if flow.motion == Motion::Shift { width * t.sinh() } else { t };
                if flow.is_proportional[i] {
                    p[i] * change.exp()
                } else {
                    p[i] + change
                }
            }
            _ => p[i],
        };
        move |t| (0..p.len()).map(|i| one(i, t)).collect()
    }
}

/// The paths along which the parameters are moved to put a typed cdf through points.
pub(super) struct PlacementPaths {
    /// The log of the cumulative hazard.
    level: Program,
    pub centre: Option<Path>,
    pub spread: Option<Path>,
    /// The change of unit, if the family is closed under it.
    pub rescale: Option<Path>,
    patience: Patience,
}

impl PlacementPaths {
    pub fn new(curve: &Curve) -> Self {
        let level = curve.program(|x, p| vec![curve.rough_level(x.logit, p)]);
        let [lower, upper] = curve.formula.variable.domain();
        let is_open = |end: f64| end.is_infinite() || end == 0.0;
        let rescale =
            Flow::new(curve, Motion::Rescale).map(Path::Motion).filter(|_| is_open(lower) && is_open(upper));
        let shift = Flow::new(curve, Motion::Shift)
            .map(Path::Motion)
            .filter(|_| lower.is_infinite() && upper.is_infinite());
        let patience = if curve.integrals.is_some() { ROUGHLY } else { EXACTLY };
        let spread = rescale.clone().filter(|_| shift.is_some());
        let mut paths = Self { level, centre: shift.or(rescale.clone()), spread, rescale, patience };

        let start = if curve.formula.has_moving_support() { curve.start() } else { curve.unrelated() };
        let domain = Range::open(curve.support(&start)[0], curve.support(&start)[1]);
        let high = CdfPoint { x: inside(domain), logit: 1.0 };
        let low = moved(domain, high.x, -0.7);
        if paths.centre.is_none() {
            paths.centre = most_effective(curve, &start, |_| true, |p| paths.level(high.x, p));
        }
        if paths.spread.is_none() {
            let centre = paths.parameters(start.len())[0];
            let log_rise =
                |p: &[f64]| (high.log_log() - paths.level(low, &paths.centred(curve, high, p, 1.0))).ln();
            paths.spread =
                most_effective(curve, &start, |i| Some(i) != centre, log_rise).filter(|_| centre.is_some());
        }
        paths
    }

    /// A parameter to stand for the centre, and another for the spread, among the first `count`.
    pub fn parameters(&self, count: usize) -> [Option<usize>; 2] {
        let first = |path: &Option<Path>, other| {
            (0..count).find(|&i| Some(i) != other && path.as_ref().is_some_and(|path| path.rate(i).is_some()))
        };
        let centre = first(&self.centre, None);
        [centre, first(&self.spread, centre)]
    }

    fn levels<const N: usize>(&self, x: [f64; N], p: &[f64]) -> [f64; N] {
        let mut levels = [0.0; N];
        self.level.map(&with_parameters(&[&x], p), &mut [&mut levels]);
        levels
    }

    fn level(&self, x: f64, p: &[f64]) -> f64 {
        self.levels([x], p)[0]
    }

    /// `p` moved so that the cdf passes through the point, if it can. `width` is a rough size of the data's
    /// spread.
    pub fn centred(&self, curve: &Curve, point: CdfPoint, p: &[f64], width: f64) -> Vec<f64> {
        let Some(path) = &self.centre else { return p.to_vec() };
        let (along, wanted) = (path.starting_at(curve, p, width), point.log_log());
        root(|t| self.level(point.x, &along(t)) - wanted, CENTRE_REACH, self.patience)
            .map_or_else(|| p.to_vec(), along)
    }

    /// `p`, whose cdf passes near one or two points, moved toward them by Broyden's method for as long as
    /// that gets nearer. It takes a fraction of the evaluations that one root inside another does.
    pub fn corrected(&self, curve: &Curve, points: &[CdfPoint], p: &[f64]) -> Vec<f64> {
        let ([low, high], mut best) = ([points[0], points[points.len() - 1]], p.to_vec());
        let Some(centre) = &self.centre else { return best };
        let spread = self.spread.as_ref().filter(|_| points.len() > 1);
        let width = if spread.is_some() { high.x - low.x } else { high.width() };
        let along = spread.map(|spread| spread.starting_at(curve, p, width));
        let at = |t: [f64; 2]| {
            let spread = along.as_ref().map_or_else(|| p.to_vec(), |along| along(t[0]));
            let shifted = centre.starting_at(curve, &spread, width);
            shifted(t[1])
        };
        let misses = |p: &[f64]| match spread {
            Some(_) => {
                let levels = self.levels([low.x, high.x], p);
                [levels[0] - low.log_log(), levels[1] - high.log_log()]
            }
            None => [0.0, self.level(high.x, p) - high.log_log()],
        };
        let size = |miss: [f64; 2]| miss[0].abs() + miss[1].abs();
        let (mut t, mut miss) = ([0.0; 2], misses(p));
        if !(EXACTLY.tolerance..f64::INFINITY).contains(&size(miss)) {
            return best;
        }
        // The columns of the Jacobian.
        let column = |step| {
            let there = misses(&at(step));
            [0, 1].map(|i| (there[i] - miss[i]) / PROBE)
        };
        let mut slopes = [spread.map_or([1.0, 0.0], |_| column([PROBE, 0.0])), column([0.0, PROBE])];
        for _ in 0..BROYDEN_STEPS {
            let [[a, b], [c, d]] = slopes;
            let step = [c * miss[1] - d * miss[0], b * miss[0] - a * miss[1]].map(|x| x / (a * d - b * c));
            t = [t[0] + step[0], t[1] + step[1]];
            let moved = at(t);
            let Some(next) = Some(misses(&moved)).filter(|&next| size(next) < size(miss)) else { break };
            (best, miss) = (moved, next);
            if size(miss) < EXACTLY.tolerance {
                break;
            }
            let length = step[0] * step[0] + step[1] * step[1];
            slopes = [0, 1].map(|j| [0, 1].map(|i| slopes[j][i] + miss[i] * step[j] / length));
        }
        best
    }

    /// `p` moved so that the cdf passes through both points, or else through the second.
    pub fn placed(&self, curve: &Curve, [low, high]: [CdfPoint; 2], p: &[f64]) -> Vec<f64> {
        let width = high.x - low.x;
        let centred = self.centred(curve, high, p, width);
        let is_hopeless = || curve.integrals.is_some() && !self.level(high.x, &centred).is_finite();
        let Some(path) = self.spread.as_ref().filter(|_| !is_hopeless()) else { return centred };
        let along = path.starting_at(curve, &centred, width);
        // The root is mostly the last point that was tried.
        let last = RefCell::new((0.0, centred.clone()));
        let at = |t: f64| {
            if last.borrow().0 != t {
                last.replace((t, self.centred(curve, high, &along(t), width)));
            }
            last.borrow().1.clone()
        };
        let excess = |t: f64| {
            let [bottom, top] = self.levels([low.x, high.x], &at(t));
            let is_centred = (top - high.log_log()).abs() < 1.0;
            let rise = if is_centred { top - bottom } else { f64::NAN };
            (rise / (high.log_log() - low.log_log())).ln()
        };
        let (reach, patience) = match path {
            Path::Motion(_) => (CENTRE_REACH, self.patience),
            Path::Parameter(_) => {
                (SPREAD_REACH, if curve.integrals.is_some() { BRIEFLY } else { self.patience })
            }
        };
        root(excess, reach, patience).map_or_else(|| centred.clone(), at)
    }
}

/// Among the parameters that are `allowed`, the one that moves `effect` furthest both up and down.
fn most_effective(
    curve: &Curve,
    p: &[f64],
    allowed: impl Fn(usize) -> bool,
    effect: impl Fn(&[f64]) -> f64,
) -> Option<Path> {
    let middle = effect(p);
    let score = |i: usize| {
        let [down, up] =
            [-TRIAL, TRIAL].map(|t| effect(&Path::Parameter(i).starting_at(curve, p, 1.0)(t)) - middle);
        (i, if down * up < 0.0 { down.abs().min(up.abs()) } else { 0.0 })
    };
    let best = (0..p.len()).filter(|&i| allowed(i)).map(score).max_by(|a, b| a.1.total_cmp(&b.1))?;
    (best.1 > LEAST_EFFECT).then_some(Path::Parameter(best.0))
}
